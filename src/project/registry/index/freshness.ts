import type { CacheTable } from "../../../base/cache/tables.ts";
import { DAY } from "../../../base/calendar.ts";
import type { Failure } from "../../../base/failure.ts";
import { getOrInsert } from "../../../base/memoize.ts";
import { describeAge } from "../../../base/net/fallback.ts";
import { chosenInterval, isAtDesk, isFresh, refreshInterval } from "../../../base/net/refresh.ts";
import type { StoreContext } from "../context.ts";
import type { Copy } from "./copies.ts";

/** No lockfile holds more versions of one crate at a time. */
const VERSIONS_KEPT = 32;
/** Most answers only confirm a copy, so many are asked for at once. A workspace of this size takes one round. */
export const PARALLEL_QUESTIONS = 128;
/** No routine question is put later than this after the first answer, so that all of them take about a second. */
const ROUTINE_MS = 500;
/** A workspace that takes several runs to refresh begins at this share of the greatest age. */
const EARLY_SHARE = 0.75;

/** A question to an index demands this of the copy that answers it. Times are in milliseconds. */
export interface Demand {
  /** The registry is asked if it has not confirmed the copy for this long. */
  readonly maxAge: number;
  /** If the registry then fails, a copy up to this age will do. */
  readonly stalenessLimit: number;
  /**
   * The run is at a desk and has no interval set. A version is then new even where nothing is known of the lockfile's
   * past, and the others are asked about only for a short time.
   */
  readonly isRoutine?: boolean;
  /** The registry is asked from this age on, though the copy would still do. */
  readonly earlyAge?: number;
  /** The copy must be our own, since Cargo may clear its cache before an offline run. */
  readonly isForOffline?: boolean;
}

export const FOR_OFFLINE: Demand = { maxAge: 0, stalenessLimit: 0, isForOffline: true };

/** A yank status may be a day old at a desk, where a failed refresh also need not stop the run. */
export function yankDemand({ environment, refreshInterval: forced }: StoreContext, stalenessLimit: number): Demand {
  if (forced !== undefined) return { maxAge: forced, stalenessLimit: 0 };
  const chosen = chosenInterval(environment);
  if (!isAtDesk(environment)) return { maxAge: chosen ?? 0, stalenessLimit: 0 };
  if (chosen !== undefined) return { maxAge: chosen, stalenessLimit };
  return { maxAge: Math.min(DAY, stalenessLimit || DAY), stalenessLimit, isRoutine: true };
}

/** Spreads the routine refresh of many crates over the runs before it is due. */
export function spreadOut(demand: Demand, crates: number): Demand {
  return demand.isRoutine && crates > 2 * PARALLEL_QUESTIONS
    ? { ...demand, earlyAge: demand.maxAge * EARLY_SHARE }
    : demand;
}

/** A verdict on the latest releases needs a recent list of them. */
export function listDemand(context: StoreContext): Demand {
  return { maxAge: context.refreshInterval ?? refreshInterval(context.environment), stalenessLimit: 0 };
}

/**
 * At this time the registry sent or confirmed the copy with this stamp. These versions have had their yank
 * status, and those that were yanked have a `!` before them.
 */
type Confirmation = readonly [time: number, stamp: string, versions: readonly string[]];

interface RunState {
  readonly confirmed: Map<string, Confirmation>;
  failure?: Failure | undefined;
  firstAnsweredAt?: number;
}

/** A run may open several stores, and all share its start. */
const runs = new WeakMap<Date, Map<string, RunState>>();

/**
 * Knows when a registry was last asked about each crate of one lockfile. The time of a file of Cargo's cannot tell:
 * Cargo leaves it alone when nothing has changed, and a restored home has new times on old entries.
 */
export class Freshness {
  private readonly context: StoreContext;
  private readonly tableName: string;
  private readonly run: RunState;
  private readonly outdated = new Map<string, number>();
  private failure: Failure | undefined;

  constructor(context: StoreContext, registryId: string) {
    this.context = context;
    this.tableName = `confirmed ${registryId}`;
    const registries = getOrInsert(runs, context.environment.now, () => new Map<string, RunState>());
    this.run = getOrInsert(registries, registryId, () => ({ confirmed: new Map() }));
  }

  /** The registry has already failed this run, so it is not waited for again. */
  get earlierFailure(): Failure | undefined {
    return this.run.failure;
  }

  /** `isYanked` says that the copy has the version as yanked, which is believed whoever fetched it. */
  isCurrent(name: string, version: string | undefined, copy: Copy, isYanked: boolean, demand: Demand): boolean {
    if (demand.isForOffline && !copy.isOwn) return false;
    if (this.run.confirmed.get(name)?.[1] === copy.stamp) return true;
    if (this.isNew(name, version, demand)) return false;
    const last = this.table().get(name);
    // Cargo's later copy will do unless it takes back a yank. For a list, it is good enough for advice.
    const agrees = version === undefined ? demand.stalenessLimit > 0 : isYanked || last?.[2].includes(version);
    return isFresh(this.confirmedAt(name, copy) ?? (agrees ? last?.[0] : undefined), demand.earlyAge ?? demand.maxAge);
  }

  /** Tells that the run has spent its time on routine questions, and that this is one. */
  mustWait(name: string, version: string | undefined, demand: Demand): boolean {
    const { firstAnsweredAt } = this.run;
    const isLate = firstAnsweredAt !== undefined && performance.now() - firstAnsweredAt > ROUTINE_MS;
    return isLate && demand.isRoutine === true && !this.isNew(name, version, demand);
  }

  /** Tells when the registry last answered about the crate for this lockfile, or gives 0. */
  askedAt(name: string): number {
    return this.table().get(name)?.[0] ?? 0;
  }

  /** Tells when the copy was last known to be right, by our record or else by its file. */
  knownAt(name: string, copy: Copy): number | undefined {
    return this.confirmedAt(name, copy) ?? copy.fetchedAt;
  }

  /** Notes that the registry has just sent or confirmed the copy. */
  noteAnswer(name: string, copy: Copy): void {
    const confirmation = [Date.now(), copy.stamp, this.table().get(name)?.[2] ?? []] as const;
    this.run.confirmed.set(name, confirmation);
    this.run.firstAnsweredAt ??= performance.now();
    this.table().set(name, confirmation);
  }

  /** Notes that the version is no longer new, provided that the registry was asked in this run. */
  noteVersion(name: string, version: string, isYanked: boolean): void {
    const confirmation = this.run.confirmed.get(name);
    if (!confirmation) return;
    const others = (this.table().get(name)?.[2] ?? []).filter((each) => each !== version && each !== `!${version}`);
    this.table().set(name, [
      confirmation[0],
      confirmation[1],
      [isYanked ? `!${version}` : version, ...others].slice(0, VERSIONS_KEPT),
    ]);
  }

  /** Without a failure, the run had no time left to ask. */
  noteOutdated(name: string, time: number, failure: Failure | undefined): void {
    this.outdated.set(name, time);
    this.failure ??= failure;
  }

  /** Warns of the yank statuses that were taken from outdated copies since the last call. */
  warnOfOutdated(label: string): void {
    const { outdated, failure, run } = this;
    if (outdated.size === 0) return;
    const oldest = [...outdated.values()].reduce((least, time) => Math.min(least, time));
    const which = outdated.size === 1 ? [...outdated.keys()].join() : `${outdated.size} crates`;
    const age = `${outdated.size === 1 ? "" : "up to "}${describeAge(oldest)}`;
    const reason = failure?.message ?? "it would take more than a second, so later runs go on with it; --refresh waits";
    this.context.environment.log(
      "warn",
      `the yank status of ${which} could not be refreshed from ${label}, and is ${age} old: ${reason}`,
    );
    outdated.clear();
    run.failure = failure;
  }

  private isNew(name: string, version: string | undefined, { isRoutine = false }: Demand): boolean {
    if (version === undefined) return false;
    const versions = this.table().get(name)?.[2];
    return versions ? !versions.includes(version) && !versions.includes(`!${version}`) : isRoutine;
  }

  private confirmedAt(name: string, copy: Copy): number | undefined {
    const last = this.table().get(name);
    if (last?.[1] === copy.stamp) return last[0];
    // Our own copy was written when the registry was asked, unless the cache has been copied since.
    return copy.isOwn ? Math.min(copy.fetchedAt ?? 0, last?.[0] ?? Number.POSITIVE_INFINITY) : undefined;
  }

  private table(): CacheTable<Confirmation> {
    return this.context.tables.table(this.tableName);
  }
}
