import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import type { Package } from "../../project/cargo/package.ts";
import type { Reason } from "../../report/update/account.ts";
import type { LockedId } from "./cargo-copy.ts";
import { type Eviction, freeOf } from "./eviction.ts";
import { Exits, type Move } from "./exits.ts";
import type { Objection } from "./judge.ts";
import type { Pin } from "./pins.ts";
import type { Planner } from "./planner.ts";
import { atVersion, isLocal, keyOf, LockfileSnapshot, titleOf } from "./snapshot.ts";

export interface Aim {
  /** Says what must still leave a lockfile, if anything. */
  remainingIn(snapshot: LockfileSnapshot): Promise<Eviction | undefined>;
  /** Says which new findings, besides errors, are too high a price. */
  isUnwelcome?(finding: Diagnostic): boolean;
  /** Says why a lockfile that the checks accept will not do. */
  faultOf?(snapshot: LockfileSnapshot): Promise<Reason | undefined>;
  /** The first eviction's rule also holds for what the moves bring in. */
  readonly goesBack: Eviction["goesBack"];
}

/** docs/limits.md states this limit. */
const MOST_MOVES = 48;

/** Tries one move after another, and goes back on those that lead to no lockfile that the judge accepts. */
export class Search {
  /** These say what stood in the way. */
  readonly reasons: Reason[] = [];
  private readonly planner: Planner;
  private readonly current: LockfileSnapshot;
  private readonly aim: Aim;
  private readonly seen = new Set<LockfileSnapshot>();
  private movesLeft = MOST_MOVES;

  constructor(planner: Planner, current: LockfileSnapshot, aim: Aim) {
    this.planner = planner;
    this.current = current;
    this.aim = aim;
  }

  /** `chosen` holds the packages that earlier moves asked for. To give one up is to go back on that move. */
  async from(snapshot: LockfileSnapshot, chosen: readonly Package[] = []): Promise<LockfileSnapshot | undefined> {
    if (this.seen.has(snapshot)) return undefined;
    this.seen.add(snapshot);
    const remaining = await this.aim.remainingIn(snapshot);
    if (remaining) return this.evict(snapshot, chosen, [remaining]);
    const objections = await this.planner.judge.objectionsTo(snapshot, this.current, this.aim.isUnwelcome);
    const [first] = objections;
    if (first) {
      this.reasons.push(...objections.map(({ reason }) => reason));
      return this.evict(snapshot, chosen, this.evictionsFor(first, snapshot));
    }
    const fault = await this.aim.faultOf?.(snapshot);
    if (fault) this.reasons.push(fault);
    return fault ? undefined : snapshot;
  }

  async after(
    snapshot: LockfileSnapshot,
    move: Move,
    chosen: readonly Package[] = [],
  ): Promise<LockfileSnapshot | undefined> {
    if (this.movesLeft <= 0) return undefined;
    if (--this.movesLeft === 0) this.reasons.unshift({ text: `the search was given up after ${MOST_MOVES} moves` });
    const kept = chosen.filter((each) => snapshot.find(each));
    const next = await makeMoves(this.planner, snapshot, [move], kept);
    if (next instanceof LockfileSnapshot)
      return this.from(next, move.to ? [...kept, atVersion(move.from, move.to)] : kept);
    this.reasons.push(next);
    return undefined;
  }

  private async evict(
    snapshot: LockfileSnapshot,
    chosen: readonly Package[],
    evictions: readonly Eviction[],
  ): Promise<LockfileSnapshot | undefined> {
    for (const eviction of evictions) {
      const exits = new Exits(this.planner, snapshot, eviction);
      for await (const move of exits.moves(new Set(chosen.map(keyOf)))) {
        if (this.movesLeft <= 0) return undefined;
        const found = await this.after(snapshot, move, chosen);
        if (found) return found;
      }
      this.reasons.push(...exits.obstacles);
    }
    return undefined;
  }

  /** A finding about a package that was there before comes from how a new version uses it. */
  private evictionsFor({ subjects, finding }: Objection, snapshot: LockfileSnapshot): Eviction[] {
    const { goesBack } = this.aim;
    const isNew = (each: Package): boolean => !isLocal(each) && !this.current.find(each);
    const own = subjects
      .toSorted((a, b) => Number(isNew(b)) - Number(isNew(a)))
      .map((target) => ({ target, isWanted: freeOf(this.planner, finding, target), goesBack }));
    if (subjects.some(isNew)) return own;
    const suspects = subjects.flatMap((each) => [...snapshot.withDependents(each)]);
    const users = [...new Set(suspects)].filter(isNew);
    return users.map((target) => ({ target, isWanted: freeOf(this.planner, undefined, target), goesBack }));
  }
}

/** Has Cargo make the moves and keep the `kept` versions. It may move other packages only if it must. */
export async function makeMoves(
  planner: Planner,
  snapshot: LockfileSnapshot,
  moves: readonly Move[],
  kept: readonly Package[] = [],
): Promise<LockfileSnapshot | Reason> {
  const asked = moves.flatMap(({ from, to }) => (to === undefined ? [] : atVersion(from, to)));
  const subject = moves.map(({ from, to }) => (to ? titleOf(atVersion(from, to)) : `another ${from.name}`)).join(", ");
  const request = { unlock: moves.map(({ from }) => lockedIdOf(from)), newerRust: "fallback" } as const;
  const [only] = moves;
  if (only && moves.length === 1) {
    const answer = await planner.lock(snapshot, subject, { ...request, precise: only.to });
    const isKept = (each: Package): boolean =>
      answer instanceof LockfileSnapshot && (answer.compatibleWith(each) ?? each).version === each.version;
    if (only.to === undefined || (answer instanceof LockfileSnapshot && kept.every(isKept))) return answer;
  }
  const pins = [...asked, ...kept].flatMap((each) => pinOf(each, `=${each.version}`));
  return planner.lock(snapshot, subject, { ...request, pins, movesOthers: moves.length === 1 });
}

export function lockedIdOf({ name, version, source }: Package): LockedId {
  return { name, version, source: source.id };
}

/** Cargo warns of build metadata in a requirement, and ignores it. */
export function pinOf({ name, source }: Package, requirement: string): Pin[] {
  return source.kind === "registry" ? [{ name, source, requirement: requirement.replace(/\+[^,]*/g, "") }] : [];
}
