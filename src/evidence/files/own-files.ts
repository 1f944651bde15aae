import { type Dirent, existsSync, readdirSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { Failure, systemReasonOf } from "../../base/failure.ts";
import { ancestors, isInside } from "../../base/files/paths.ts";
import { statIfPresent } from "../../base/files/read.ts";
import { GIT_IGNORE_FILES, type IgnoreRules, ignoreRulesIn, isIgnored } from "../../base/git/ignore-rules.ts";
import { compareText } from "../../base/ordering.ts";
import type { Package } from "../../project/cargo/package.ts";
import type { CrateFile, CrateFiles } from "../../project/registry/crate-store.ts";

/** This limit ends a cycle that is made of several links. */
const MAX_DEPTH = 32;

/** The readers of one pass share a listing, unless a later one looks deeper. */
const listings = new WeakMap<CrateFiles, { readonly depth: number; readonly files: readonly CrateFile[] }>();

/** Lists a package's own files: none in hidden folders, and for a local package none that git ignores. */
export function listOwnFiles(files: CrateFiles, { source }: Package, depth = Number.POSITIVE_INFINITY): CrateFile[] {
  let listing = listings.get(files);
  if (!listing || listing.depth < depth) {
    const found =
      source.kind === "path"
        ? listUnignored(source.directory, depth)
        : files.list(depth).filter(({ path }) => !/(?:^|\/)\.[^/]*\//.test(path));
    listing = { depth, files: found };
    listings.set(files, listing);
  }
  return listing.files.filter(({ path }) => depthOf(path) <= depth);
}

/** A file beside the manifest has depth 1. */
export function depthOf(path: string): number {
  return path.split("/").length;
}

function listUnignored(root: string, depth: number): CrateFile[] {
  const above = ancestors(root);
  const repositoryDepth = above.findIndex((directory) => existsSync(join(directory, ".git")));

  const ignoreFiles = repositoryDepth < 0 ? [".ignore"] : [...GIT_IGNORE_FILES, ".ignore"];
  const rulesIn = (directory: string): IgnoreRules[] => ignoreRulesIn(directory, ignoreFiles);
  // A package that is itself in an ignored folder is still a dependency, and its files still count.
  const inherited = above
    .slice(1, repositoryDepth + 1)
    .flatMap(rulesIn)
    .filter((rules) => !isIgnored([rules], root, true));

  const found: CrateFile[] = [];
  const walk = (directory: string, prefix: string, outer: readonly IgnoreRules[], levels: number): void => {
    const entries = entriesOf(directory);
    if (prefix !== "" && entries.some(({ name }) => name === "CACHEDIR.TAG")) return;
    const rules = entries.some(({ name }) => name.startsWith(".")) ? [...rulesIn(directory), ...outer] : outer;
    for (const entry of entries) {
      const path = join(directory, entry.name);
      const stats = statIfPresent(path);
      if (!stats || isIgnored(rules, path, stats.isDirectory())) continue;
      if (stats.isFile()) found.push({ path: prefix + entry.name, size: stats.size });
      else if (stats.isDirectory() && levels > 1 && isEntered(entry, path)) {
        walk(path, `${prefix}${entry.name}/`, rules, levels - 1);
      }
    }
  };
  walk(root, "", inherited, Math.min(depth, MAX_DEPTH));
  return found;
}

function entriesOf(directory: string): Dirent[] {
  try {
    return readdirSync(directory, { withFileTypes: true }).sort((a, b) => compareText(a.name, b.name));
  } catch (error) {
    throw new Failure(`cannot look for license files in ${directory}: ${systemReasonOf(error)}`, {
      remedy: "make it readable, or list it in an .ignore file",
    });
  }
}

function isEntered(entry: Dirent, path: string): boolean {
  if (entry.name.startsWith(".")) return false;
  return !entry.isSymbolicLink() || !isInside(realpathSync(path), realpathSync(dirname(path)));
}
