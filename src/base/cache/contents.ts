import { existsSync, rmdirSync } from "node:fs";
import { posix } from "node:path";
import { DAY } from "../calendar.ts";
import { unlessThrown } from "../failure.ts";
import { removeQuietly } from "../files/atomic-write.ts";
import type { Cache } from "./cache.ts";
import { nameFor } from "./digest.ts";
import { type CacheItem, firstReleaseRanAt, listItems, totalOf } from "./inventory.ts";
import { Marks } from "./marks.ts";

/** Another run may be reading a folder, or writing a temporary file, that was touched this recently. */
const IN_USE_MS = DAY;
/** File times come from a coarser clock, so a file of this very run can look older than the run. */
const FILE_TIME_LAG_MS = 2_000;
/** A trim leaves room, so that the next write does not call for another. */
const TRIMMED_SHARE = 0.8;

/** This is one look at all that the cache holds. */
export class CacheContents {
  /** `deny fetch` stored these, or may have. */
  readonly kept: readonly CacheItem[];
  readonly spare: readonly CacheItem[];
  readonly computed: readonly CacheItem[];
  private readonly bookkeeping: readonly CacheItem[];
  private readonly directory: string;
  private readonly marks: Marks;
  private readonly removed = new Set<CacheItem>();

  constructor(cache: Cache, directory: string) {
    this.directory = directory;
    this.marks = new Marks(cache, directory, firstReleaseRanAt(directory));
    const items = cache.isOurs() ? listItems(directory) : [];
    const downloads = items.filter(({ kind }) => kind === "download");
    this.kept = downloads.filter(({ name }) => this.marks.ownerOfSpare(name) === undefined);
    this.spare = downloads.filter(({ name }) => this.marks.ownerOfSpare(name) !== undefined);
    this.computed = items.filter(({ kind }) => kind === "computed" || kind === "obsolete");
    this.bookkeeping = items.filter(({ kind }) => kind === "bookkeeping");
  }

  /**
   * Drops what is obsolete, and then what was used longest ago until the rest fits the limit. Gives the bytes that still
   * count towards it. `since` is the start of the run: what was used later stays, and a new build drops the code that
   * was compiled earlier.
   */
  trim(limit: number, since: number, isNewBuild: boolean): number {
    const isIdle = ({ name, isFolder, usedAt }: CacheItem): boolean =>
      usedAt < (isFolder || name.includes(".deny-tmp-") ? since - IN_USE_MS : since);
    for (const item of this.computed) {
      const isOldCode = isNewBuild && item.name.startsWith("compiled/") && item.writtenAt < since;
      if (isOldCode || (item.kind === "obsolete" && isIdle(item))) this.remove(item);
    }
    const candidates = [...this.computed, ...this.spare].filter((item) => !this.removed.has(item));
    let total = totalOf(candidates);
    const goal = total > limit ? limit * TRIMMED_SHARE : total;
    const idle = candidates.filter((item) => isIdle(item) && item.usedAt < since - FILE_TIME_LAG_MS);
    for (const item of this.leastUsedFirst(idle)) {
      if (total <= goal) break;
      if (this.remove(item)) total -= item.bytes;
    }
    this.finish();
    return total;
  }

  /** Removes all that need not stay, or with `everything` also what is kept. Gives what could not be removed. */
  clear(everything: boolean): CacheItem[] {
    const items = [...this.computed, ...this.spare, ...(everything ? this.kept : [])];
    const left = items.filter((item) => !this.remove(item, everything));
    if (everything && left.length === 0) for (const item of this.bookkeeping) this.remove(item);
    this.finish();
    return left;
  }

  /** A warm run reads a workspace's tables in place of its downloads, so their use counts for those too. */
  private leastUsedFirst(items: readonly CacheItem[]): CacheItem[] {
    const folders = new Map<string | undefined, number>();
    for (const { name, usedAt } of this.computed) {
      folders.set(posix.dirname(name), Math.max(folders.get(posix.dirname(name)) ?? 0, usedAt));
    }
    const usedAt = (item: CacheItem): number =>
      Math.max(item.usedAt, folders.get(this.marks.ownerOfSpare(item.name)) ?? 0);
    return items.toSorted((a, b) => usedAt(a) - usedAt(b));
  }

  private remove(item: CacheItem, isForced = false): boolean {
    if (item.kind === "download" && !isForced && !this.marks.areSettled()) return false;
    const path = `${this.directory}/${item.name}`;
    // A checkout without its digests counts as absent, so no run takes a half-removed one for whole.
    if (item.name.startsWith("git/"))
      removeQuietly(`${this.directory}/git-inventories/${nameFor(posix.basename(path))}`);
    removeQuietly(path);
    if (existsSync(path)) return false;
    this.removed.add(item);
    return true;
  }

  private finish(): void {
    this.marks.keepOnly(new Set(this.spare.filter((item) => !this.removed.has(item)).map(({ name }) => name)));
    for (let folder of new Set([...this.removed].map(({ name }) => posix.dirname(name)))) {
      // Only an empty folder can be removed this way.
      for (; folder !== "."; folder = posix.dirname(folder))
        unlessThrown(() => rmdirSync(`${this.directory}/${folder}`));
    }
  }
}
