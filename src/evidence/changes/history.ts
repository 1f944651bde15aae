import { DAY } from "../../base/calendar.ts";
import { groupBy } from "../../base/group-by.ts";
import type { LockedPackage } from "../../project/cargo/lockfile.ts";
import { areCompatible, compareVersions, tryParseVersion } from "../../project/cargo/version.ts";
import type { CrateStore, Release } from "../../project/registry/crate-store.ts";

/** A crate or release is young for this long. */
export const YOUTH: number = 30 * DAY;
const SILENCE = 365 * DAY;

/** A release that ended a silence of a year or more. Times are in epoch milliseconds. */
export interface Awakening {
  readonly version: string;
  readonly time: number;
  readonly silentSince: number;
}

/** What a registry's index tells of a crate's releases. A question gives undefined if a missing time leaves it open. */
export class History {
  private readonly releases: readonly Release[];
  /** The oldest comes first. */
  private readonly dated: readonly { readonly version: string; readonly time: number }[];

  constructor(releases: readonly Release[]) {
    this.releases = releases.filter(({ version }) => tryParseVersion(version));
    this.dated = this.releases
      .map(({ version, publishedAt = "" }) => ({ version, time: Date.parse(publishedAt) }))
      .filter(({ time }) => !Number.isNaN(time))
      .sort((a, b) => a.time - b.time);
  }

  /** The time of the first release. */
  get createdAt(): number | undefined {
    return this.dated.length === this.releases.length ? this.dated[0]?.time : undefined;
  }

  timeOf(version: string): number | undefined {
    return this.dated.find((release) => release.version === version)?.time;
  }

  isYanked(version: string): boolean {
    return this.releases.some((release) => release.version === version && release.yanked);
  }

  /** One old release settles it, whatever the others' times. */
  isYoungAt(time: number): boolean | undefined {
    if (time - (this.dated[0]?.time ?? time) >= YOUTH) return false;
    return this.createdAt === undefined ? undefined : true;
  }

  /** Lists the versions that were no longer young at that time. */
  settledAt(time: number): string[] {
    return this.dated.filter((release) => time - release.time >= YOUTH).map(({ version }) => version);
  }

  /**
   * Finds the compatible release below a version that is most to be trusted at that time: the highest that had stood
   * for a while, or else the first. A young crate has none.
   */
  settledBelow(version: string, time: number): Release | undefined {
    if (this.isYoungAt(time) !== false) return undefined;
    const isBelow = (each: string): boolean => areCompatible(each, version) && compareVersions(each, version) < 0;
    const chosen =
      this.settledAt(time).filter(isBelow).sort(compareVersions).at(-1) ??
      this.dated.find((release) => isBelow(release.version))?.version;
    return this.releases.find((release) => release.version === chosen);
  }

  /** Lists the awakenings after one release, up to another. The first may have been deleted from the index since. */
  awakeningsBetween(earlier: string, later: string): Awakening[] | undefined {
    if (this.createdAt === undefined) return undefined;
    const [start = -Infinity, end] = [this.timeOf(earlier), this.timeOf(later)];
    if (end === undefined) return undefined;
    return this.dated.flatMap(({ version, time }, index) => {
      const silentSince = this.dated[index - 1]?.time ?? time;
      return start < time && time <= end && time - silentSince >= SILENCE ? { version, time, silentSince } : [];
    });
  }
}

/** Each package from a registry gets a history, which is empty if its entry is not to be had. */
export async function readHistories(
  store: CrateStore,
  packages: readonly LockedPackage[],
): Promise<Map<LockedPackage, History>> {
  const histories = new Map<LockedPackage, History>();
  for (const group of groupBy([...new Set(packages)], ({ source }) => source?.id).values()) {
    const source = group[0]?.source;
    if (source?.kind !== "registry") continue;
    const names = group.map(({ name }) => name);
    const entries = await store.versions(source, names, true);
    group.forEach((each, index) => void histories.set(each, new History(entries[index] ?? [])));
  }
  return histories;
}
