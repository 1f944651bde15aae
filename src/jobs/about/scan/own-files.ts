import { type Dirent, existsSync, readdirSync, realpathSync, type Stats, statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import type { Ignore } from "ignore";
import { Failure } from "../../../base/failure.ts";
import { ancestors } from "../../../base/files/ancestors.ts";
import { isInside } from "../../../base/files/safe-path.ts";
import { systemReasonOf } from "../../../base/files/system-error.ts";
import { readTextFileIfPresent } from "../../../base/files/text-file.ts";
import { compareText } from "../../../base/ordering.ts";
import type { Package } from "../../../project/cargo/package.ts";
import type { CrateFile, CrateFiles } from "../../../project/registry/crate-store.ts";

interface IgnoreRules {
  readonly directory: string;
  readonly matcher: Ignore;
}

/** This limit ends a cycle that is made of several links. */
const MAX_DEPTH = 32;

/** The files that count as a package's own: none in hidden folders, and for a local package none that git ignores. */
export async function listOwnFiles(files: CrateFiles, { source }: Package, depth?: number): Promise<CrateFile[]> {
  if (source.kind !== "path") return files.list(depth).filter(({ path }) => !/(?:^|\/)\.[^/]*\//.test(path));
  const { default: ignore } = await import("ignore");
  const above = ancestors(source.directory);
  const repositoryDepth = above.findIndex((directory) => existsSync(join(directory, ".git")));

  const rulesIn = (directory: string): IgnoreRules[] => {
    const names = repositoryDepth < 0 ? [".ignore"] : [".git/info/exclude", ".gitignore", ".ignore"];
    const texts = names.flatMap((name) => readTextFileIfPresent(join(directory, name))?.text ?? []);
    return texts.length > 0 ? [{ directory, matcher: ignore({ ignorecase: false }).add(texts.join("\n")) }] : [];
  };
  // A package that is itself in an ignored folder is still a dependency, and its files still count.
  const inherited = above
    .slice(1, repositoryDepth + 1)
    .flatMap(rulesIn)
    .filter((rules) => !isIgnored([rules], source.directory, true));

  const found: CrateFile[] = [];
  const walk = (directory: string, prefix: string, outer: readonly IgnoreRules[], levels: number): void => {
    const entries = entriesOf(directory);
    if (prefix !== "" && entries.some(({ name }) => name === "CACHEDIR.TAG")) return;
    const rules = entries.some(({ name }) => name.startsWith(".")) ? [...rulesIn(directory), ...outer] : outer;
    for (const entry of entries) {
      const path = join(directory, entry.name);
      const stats = statOf(path);
      if (!stats || isIgnored(rules, path, stats.isDirectory())) continue;
      if (stats.isFile()) found.push({ path: prefix + entry.name, size: stats.size });
      else if (stats.isDirectory() && levels > 1 && isEntered(entry, path)) {
        walk(path, `${prefix}${entry.name}/`, rules, levels - 1);
      }
    }
  };
  walk(source.directory, "", inherited, Math.min(depth ?? MAX_DEPTH, MAX_DEPTH));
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

/** Gives undefined for a link that leads nowhere. */
function statOf(path: string): Stats | undefined {
  return existsSync(path) ? statSync(path) : undefined;
}

function isEntered(entry: Dirent, path: string): boolean {
  if (entry.name.startsWith(".")) return false;
  return !entry.isSymbolicLink() || !isInside(realpathSync(path), realpathSync(dirname(path)));
}

/** The nearest ignore file with a pattern for the path decides. */
function isIgnored(nearestFirst: readonly IgnoreRules[], path: string, isDirectory: boolean): boolean {
  for (const { directory, matcher } of nearestFirst) {
    const { ignored, unignored } = matcher.test(
      relative(directory, path).replaceAll("\\", "/") + (isDirectory ? "/" : ""),
    );
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** The output of each built-in format begins like this. */
const GENERATED =
  /^<!DOCTYPE html>[\s\S]*<title>Licenses and notices|^(?:# )?Licenses and notices.*\s+.*\sis\sbuilt\sfrom\s\d+\sRust/;
const OPENING_BYTES = 400;

/** What an earlier run wrote into the workspace is full of license texts, and must not become the next run's input. */
export function withoutOwnOutput(files: CrateFiles, { source }: Package, outputPath: string | undefined): CrateFiles {
  if (source.kind !== "path") return files;
  return {
    location: files.location,
    directory: files.directory,
    list: (depth) => files.list(depth),
    read(path, limit): Buffer | undefined {
      const content = resolve(files.location, path) === outputPath ? undefined : files.read(path, limit);
      return content && !GENERATED.test(content.toString("utf8", 0, OPENING_BYTES)) ? content : undefined;
    },
  };
}
