import { posix } from "node:path";
import { groupBy } from "../../base/group-by.ts";
import { getOrInsert } from "../../base/memoize.ts";
import type { PathMention } from "./mentions.ts";
import type { PathIndex } from "./path-index.ts";
import {
  foldersAround,
  isArchive,
  isAside,
  isBesideLibrary,
  isNative,
  isNativeUnit,
  isRust,
  isSideName,
  isToolOrProse,
  parentOf,
} from "./roles.ts";

const MIN_LISTED_UNITS = 20;

/** This maps each file that ships to the clause that says why. */
export type Shipped = Map<string, string>;

export function addShipped(shipped: Shipped, path: string, reason: string): void {
  if (!shipped.has(path)) shipped.set(path, reason);
}

/** Adds the files that strings name, and those in the folders that they name. */
export function addNamedFiles(
  shipped: Shipped,
  index: PathIndex,
  mentions: readonly PathMention[],
  buildsWholeFolders: boolean,
): void {
  const named = resolve(index, mentions);
  const builtInPart = buildsWholeFolders ? new Set<string>() : foldersWithNamedUnits(index, [...named.keys()]);
  for (const [path, { file, line }] of named) {
    if (index.isFile(path) && !isToolOrProse(path)) addShipped(shipped, path, `${file}:${line} names it`);
  }
  const listing = buildsWholeFolders ? new Set<string>() : foldersListedByUnit([...named.keys()]);
  const words = new Set(mentions.map(({ text }) => posix.basename(text)));
  for (const [folder, { file, line }] of named) {
    for (const path of filesBuiltFrom(index, folder)) {
      if (builtInPart.has(folder) && parentOf(path) !== folder) continue;
      if (listing.has(parentOf(path)) && isNativeUnit(path) && !words.has(posix.parse(path).name)) continue;
      addShipped(shipped, path, `${file}:${line} names the folder '${folder}'`);
    }
  }
}

/** A folder with C in it is built for that alone. Any other is taken for data. */
export function filesBuiltFrom(index: PathIndex, folder: string): string[] {
  const start = folder === "" ? 0 : folder.length + 1;
  const paths = index.below(folder).filter((path) => !isBesideLibrary(path.slice(start)));
  return paths.some(isNative) ? paths.filter(isNative) : paths.filter((path) => !isRust(path) && !isToolOrProse(path));
}

/** A string counts from the crate's top, from its own file, or from a folder that another string names. */
function resolve(index: PathIndex, mentions: readonly PathMention[]): Map<string, PathMention> {
  const named = new Map<string, PathMention>();
  const alike = groupBy(mentions, ({ file, text }) => `${parentOf(file)}\0${text}`);
  const distinct = [...alike.values()].flatMap((group) => group.slice(0, 1));
  for (const mention of distinct) {
    for (const path of wholePaths(index, mention)) getOrInsert(named, path, () => mention);
  }
  const roots = new Set(named.keys());
  for (const mention of distinct) {
    for (const path of index.endingIn(mention.text)) {
      const root = foldersAround(path).find((folder) => roots.has(folder));
      if (isMeant(index, mention, path, root)) getOrInsert(named, path, () => mention);
    }
  }
  return named;
}

function wholePaths(index: PathIndex, { text, file }: PathMention): string[] {
  // `format!("{name}.tar.gz")` leaves only the ending.
  if (text.startsWith(".") && isArchive(text))
    return index.paths.filter((path) => path.endsWith(text) && !isAside(path));
  if (!text.includes("/") && isSideName(text)) return [];
  return [posix.normalize(text), posix.join(parentOf(file), text)].filter(
    (path) => index.isFile(path) || index.isFolder(path),
  );
}

/** Tells whether a string means a path that only ends in it. `root` is the nearest named folder around that path. */
function isMeant(index: PathIndex, { text }: PathMention, path: string, root: string | undefined): boolean {
  const rest = root === undefined ? path : path.slice(root.length + 1);
  if (isBesideLibrary(index.isFolder(path) ? `${rest}/` : rest)) return false;
  if (isNativeUnit(path) || text.includes("/")) return true;
  if (root === undefined) return false;
  // In a tree of C, a lone word such as "perl" is a program to run rather than a folder of data.
  return index.isFile(path) || index.below(path).some(isNative) || !index.below(root).some(isNative);
}

/** A script that lists so many of a folder's sources names the folder for its headers, and builds no other source. */
function foldersListedByUnit(named: readonly string[]): Set<string> {
  const groups = [...groupBy(named.filter(isNativeUnit), parentOf)];
  return new Set(groups.filter(([, { length }]) => length >= MIN_LISTED_UNITS).map(([folder]) => folder));
}

/** If a script picks sources out of a folder's subfolders, it does not build the others. */
function foldersWithNamedUnits(index: PathIndex, named: readonly string[]): Set<string> {
  const picked = named.filter((path) => isNativeUnit(path) || index.below(path).some(isNativeUnit));
  return new Set(picked.flatMap(foldersAround));
}
