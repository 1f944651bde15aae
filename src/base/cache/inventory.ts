import { lstatSync, type Stats } from "node:fs";
import { unlessThrown } from "../failure.ts";
import { entriesIn } from "../files/read.ts";

/** Nothing reads what is `obsolete`. What is `computed` can be had again without a network, or is of no use offline. */
export type CacheItemKind = "download" | "computed" | "obsolete" | "bookkeeping";

/** An item is a file or a folder that is kept or dropped as a whole. */
export interface CacheItem {
  /** The name is relative to the cache, with `/`. */
  readonly name: string;
  readonly kind: CacheItemKind;
  readonly isFolder: boolean;
  readonly bytes: number;
  /** The times are in epoch milliseconds. */
  readonly writtenAt: number;
  readonly usedAt: number;
}

const KEY = "[0-9a-f]{16}";
const COMMIT = "[0-9a-f]{40}(?:-alone)?";

/** Only what has one of these names is ours to delete, whatever else lies in the directory. A folder ends in `/`. */
const LAYOUT: readonly (readonly [CacheItemKind, RegExp])[] = (
  [
    ["download", `index/${KEY}/[^/]+~entry|crates/${KEY}-[^/]+\\.crate|git/${COMMIT}/`],
    ["download", `(?:git-inventories|git-names|vet/listings|vet/history)/${KEY}`],
    ["download", "policies/[0-9a-f]{64}\\.toml|crates-io-index"],
    ["computed", `tables/${KEY}/${KEY}|compiled/[^/]+/\\w+/[^/]+\\.bin|git-indexes/${KEY}/|vet/sources/[^/]+/`],
    ["computed", `(?:license-texts|local-bundles|revisions|vet/diffstats|vet/stores)/${KEY}`],
    ["obsolete", `packs/${KEY}/${KEY}`],
    ["obsolete", `(?:[^/]+/)*\\.[^/]+\\.deny-tmp-\\w*|git/${COMMIT}\\.staging/|git-indexes/\\.${KEY}\\.deny-staging/`],
    ["bookkeeping", `marks/${KEY}\\.\\w+|deny-usage|CACHEDIR\\.TAG|git(?:-indexes)?/\\.writable`],
  ] as const
).map(([kind, pattern]) => [kind, new RegExp(`^(?:${pattern})$`)]);

const DEEPEST_NAME = 4;

/** Lists what deny has put in the cache. No link is followed. */
export function listItems(directory: string, prefix = ""): CacheItem[] {
  return entriesIn(`${directory}/${prefix}`).flatMap((entry): CacheItem[] => {
    const name = prefix + entry.name;
    const isFolder = entry.isDirectory();
    const kind = LAYOUT.find(([, pattern]) => pattern.test(isFolder ? `${name}/` : name))?.[0];
    if (!kind) return isFolder && name.split("/").length < DEEPEST_NAME ? listItems(directory, `${name}/`) : [];
    const stats = isFolder || entry.isFile() ? statsOf(`${directory}/${name}`) : undefined;
    if (!stats) return [];
    // A table's time of modification is made up, to seal it. A folder is read by this very listing.
    const writtenAt = /^(?:tables|packs)\//.test(name) ? stats.ctimeMs : stats.mtimeMs;
    const usedAt = isFolder ? writtenAt : Math.max(stats.atimeMs, writtenAt);
    return [{ name, kind, isFolder, bytes: isFolder ? sizeOf(`${directory}/${name}`) : stats.size, writtenAt, usedAt }];
  });
}

/** Only the first release writes `packs`. The time is in epoch milliseconds, and 0 if there is no trace of it. */
export function firstReleaseRanAt(directory: string): number {
  return listItems(directory, "packs/").reduce((latest, { writtenAt }) => Math.max(latest, writtenAt), 0);
}

function sizeOf(folder: string): number {
  let bytes = 0;
  const pending = [folder];
  for (const current of pending) {
    for (const entry of entriesIn(current)) {
      if (entry.isDirectory()) pending.push(`${current}/${entry.name}`);
      else bytes += statsOf(`${current}/${entry.name}`)?.size ?? 0;
    }
  }
  return bytes;
}

function statsOf(path: string): Stats | undefined {
  return unlessThrown(() => lstatSync(path));
}

export function totalOf(items: readonly CacheItem[]): number {
  return items.reduce((sum, { bytes }) => sum + bytes, 0);
}
