import { onFailure } from "../../base/failure.ts";
import type { Package } from "../../project/cargo/package.ts";
import { areCompatible, compareVersions } from "../../project/cargo/version.ts";
import type { ResolvedPackage } from "../../project/graph/resolution.ts";
import type { Reason } from "../../report/update/account.ts";
import { freeOf, type VersionTest } from "./eviction.ts";
import type { Objection } from "./judge.ts";
import { declarationsInUse } from "./optional-uses.ts";
import type { Pin } from "./pins.ts";
import type { Planner } from "./planner.ts";
import { pinOf } from "./search.ts";
import { admits, atVersion, isLocal, keyOf, type LockfileSnapshot, titleOf } from "./snapshot.ts";

interface Blame {
  readonly culprit: ResolvedPackage;
  readonly isWanted: VersionTest;
  readonly reason: Reason;
}

/** Holds the highest version that Cargo may take of each crate that the judge has objected to in one update. */
export class Ceilings {
  /** Cargo would take these to an incompatible version, from which no ceiling keeps it. */
  readonly setAside = new Set<ResolvedPackage>();
  private readonly planner: Planner;
  private readonly current: LockfileSnapshot;
  private readonly movers: Set<ResolvedPackage>;
  private readonly heldFor: Map<string, readonly Reason[]>;
  private ceilings: Package[] = [];

  constructor(
    planner: Planner,
    current: LockfileSnapshot,
    movers: readonly ResolvedPackage[],
    heldFor: Map<string, readonly Reason[]>,
  ) {
    this.planner = planner;
    this.current = current;
    this.movers = new Set(movers);
    this.heldFor = heldFor;
  }

  request(): { movers: ResolvedPackage[]; pins: Pin[] } {
    const pins = this.ceilings.flatMap((ceiling) => {
      const offered = this.planner.releases.offered(ceiling) ?? [];
      const floor = this.current.compatibleWith(ceiling) ?? offered.find((each) => isSameRange(each, ceiling));
      return pinOf(ceiling, `>=${(floor ?? ceiling).version}, <=${ceiling.version}`);
    });
    return { movers: [...this.movers], pins };
  }

  /** Gives whether Cargo is now to be asked for anything else. */
  async lower(candidate: LockfileSnapshot, objections: readonly Objection[]): Promise<boolean> {
    const before = JSON.stringify([this.movers.size, this.request().pins]);
    const blames = objections.flatMap((objection) => this.blamesFor(objection));
    const handled = new Set<ResolvedPackage>();
    for (const blame of blames) {
      if (!handled.has(blame.culprit)) blames.push(...(await this.hold(blame, candidate)));
      handled.add(blame.culprit);
    }
    return JSON.stringify([this.movers.size, this.request().pins]) !== before;
  }

  /** Of a duplicate, the version in a new range is to blame, or else the older one, which a skip would have named. */
  private blamesFor({ subjects, finding, reason }: Objection): Blame[] {
    const arrivals = subjects.filter((each) => this.isNew(each));
    const culprit = arrivals.find((each) => !this.current.compatibleWith(each)) ?? arrivals[0];
    return culprit ? [{ culprit, isWanted: freeOf(this.planner, finding, culprit), reason }] : [];
  }

  /** Lowers the culprit's ceiling. If no version of it will do, the blame passes to the dependents that bring it in. */
  private async hold({ culprit, isWanted, reason }: Blame, candidate: LockfileSnapshot): Promise<Blame[]> {
    const { releases } = this.planner;
    const locked = this.current.compatibleWith(culprit);
    const offered = releases.offered(culprit);
    this.heldFor.set(keyOf(culprit), [reason]);
    const uses = candidate.usesOf(culprit);
    const lower = (offered ?? [])
      .map(({ version }) => version)
      .filter((version) => areCompatible(version, culprit.version) && compareVersions(version, culprit.version) < 0)
      .filter((version) =>
        locked
          ? compareVersions(version, locked.version) > 0
          : uses.every(({ declarations }) => admits(declarations, version)),
      );
    for (const version of lower.reverse()) {
      if (!releases.refusalOf(candidate, culprit, version) && (await isWanted(version))) {
        return this.setCeiling(atVersion(culprit, version), candidate, culprit, reason);
      }
    }
    if (locked && offered?.length) {
      this.movers.delete(locked);
      return this.setCeiling(locked, candidate, culprit, reason);
    }
    this.ceilings = this.ceilings.filter((each) => !isSameSlot(each, culprit));
    const earlier = this.current.versionsOf(culprit).filter((each) => this.movers.has(each));
    // Without an index, as for a git dependency, a crate can only stay where it is.
    for (const each of offered?.length ? [] : earlier) {
      this.heldFor.set(keyOf(each), [reason]);
      for (const other of this.movers) if (movesWith(other, each)) this.movers.delete(other);
    }
    if (!offered?.length && earlier.length > 0) return [];
    return uses.flatMap(({ dependent, declarations }) => {
      const left = earlier.filter(({ version }) => admits(declarations, version));
      for (const each of left) {
        this.movers.delete(each);
        this.setAside.add(each);
      }
      return left.length === 0 && this.isNew(dependent) ? [this.passOn(culprit, dependent, candidate, reason)] : [];
    });
  }

  /** Cargo finds by itself the dependents that fit below the ceiling. They only need their reason. */
  private setCeiling(ceiling: Package, candidate: LockfileSnapshot, culprit: ResolvedPackage, reason: Reason): Blame[] {
    this.ceilings = [...this.ceilings.filter((each) => !isSameSlot(each, ceiling)), ceiling];
    for (const { dependent, declarations } of candidate.usesOf(culprit)) {
      if (this.isNew(dependent) && !admits(declarations, ceiling.version)) {
        this.heldFor.set(keyOf(dependent), [through(dependent, culprit, reason)]);
      }
    }
    return [];
  }

  /** The dependent's releases that ask for the same are of no use either. */
  private passOn(
    culprit: ResolvedPackage,
    dependent: ResolvedPackage,
    candidate: LockfileSnapshot,
    reason: Reason,
  ): Blame {
    const old = dependent.links.find(({ to }) => to === culprit)?.declarations ?? [];
    const isWanted: VersionTest = async (version) => {
      const summary = await this.planner.releases
        .summaryOf(atVersion(dependent, version))
        .catch(onFailure(() => undefined));
      if (!summary) return false;
      const declarations = declarationsInUse(candidate, dependent, summary, culprit.name);
      return !declarations.some((each) => old.some(({ requirement }) => requirement === each.requirement));
    };
    return { culprit: dependent, isWanted, reason: through(dependent, culprit, reason) };
  }

  private isNew(crate: Package): boolean {
    return !isLocal(crate) && !this.current.find(crate);
  }
}

function through(dependent: Package, culprit: Package, reason: Reason): Reason {
  return { ...reason, text: `${titleOf(dependent)} needs ${culprit.name}, and ${reason.text}` };
}

function isSameRange(a: Pick<Package, "version">, b: Package): boolean {
  return areCompatible(a.version, b.version) && !a.version.split("+")[0]?.includes("-");
}

function isSameSlot(a: Package, b: Package): boolean {
  return a.name === b.name && a.source.id === b.source.id && areCompatible(a.version, b.version);
}

/** Cargo keeps all packages of a git source at one commit. */
function movesWith(a: Package, b: Package): boolean {
  return a === b || (a.source.kind === "git" && a.source.id === b.source.id);
}
