import { type Dirent, existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { Failure, systemReasonOf } from "../../base/failure.ts";
import { ancestors } from "../../base/files/paths.ts";
import { GIT_IGNORE_FILES, type IgnoreRules, ignoreRulesIn, isIgnored } from "../../base/git/ignore-rules.ts";
import { trackedFiles } from "../../base/git/tracked-files.ts";
import { compareText } from "../../base/ordering.ts";
import { cargoHome } from "../cargo/config.ts";
import { repositoryRootOf, VENDOR_FOLDERS, VENDORED_MARKS } from "./layout.ts";

export type SkipReason = "vendored" | "build output" | "ignored" | "another repository";

export interface SkippedFolder {
  readonly directory: string;
  readonly reason: SkipReason;
}

/** A workspace may lie here, but it could not be read. */
export interface UnreadFolder {
  readonly directory: string;
  readonly failure: Failure;
}

export interface ManifestSearch {
  /** Each of these holds a `Cargo.toml`. A folder comes before those inside it. */
  readonly directories: readonly string[];
  readonly skipped: readonly SkippedFolder[];
  readonly unread: readonly UnreadFolder[];
}

interface Folder {
  readonly directory: string;
  /** These come from the folders above it, nearest first. */
  readonly rules: readonly IgnoreRules[];
}

const MAX_FOLDERS = 200_000;

/** Looks for the repository's own manifests in and below `top`. Links to folders are not followed. */
export function searchManifests(environment: Environment, top: string, maxFolders = MAX_FOLDERS): ManifestSearch {
  const [directories, skipped, unread]: [string[], SkippedFolder[], UnreadFolder[]] = [[], [], []];
  const root = repositoryRootOf(top);
  const tracked = root === undefined ? new Set<string>() : foldersOfTrackedManifests(root);
  const rulesIn = (directory: string): IgnoreRules[] => (root ? ignoreRulesIn(directory, GIT_IGNORE_FILES) : []);
  const home = cargoHome(environment);

  function reasonToSkip(directory: string, rules: readonly IgnoreRules[]): SkipReason | undefined {
    const name = basename(directory);
    if (VENDOR_FOLDERS.includes(name) || directory === home) return "vendored";
    // Git's ignore files do not apply to what it tracks.
    if (tracked.has(directory)) return undefined;
    if (name === "target" && existsSync(join(dirname(directory), "Cargo.toml"))) return "build output";
    return isIgnored(rules, directory, true) ? "ignored" : undefined;
  }

  function visit({ directory, rules }: Folder): Folder[] {
    const byPlace = directory === top ? undefined : reasonToSkip(directory, rules);
    const entries = byPlace ? [] : entriesOf(directory);
    const names = new Set(entries.map(({ name }) => name));
    const reason = directory === top ? undefined : (byPlace ?? reasonInside(names, tracked.has(directory)));
    if (reason) {
      skipped.push({ directory, reason });
      return [];
    }
    if (names.has("Cargo.toml")) directories.push(directory);
    const inner = names.has(".gitignore") || names.has(".git") ? [...rulesIn(directory), ...rules] : rules;
    return entries
      .filter((entry) => entry.isDirectory() && entry.name !== ".git")
      .map(({ name }) => ({ directory: join(directory, name), rules: inner }));
  }

  const above = root === undefined ? [] : ancestors(top).slice(1, ancestors(top).indexOf(root) + 1);
  const stack: Folder[] = [
    { directory: top, rules: above.flatMap(rulesIn).filter((each) => !isIgnored([each], top, true)) },
  ];
  for (let next = stack.pop(), count = 1; next; next = stack.pop(), count++) {
    if (count > maxFolders) throw tooManyFolders(top, maxFolders);
    try {
      for (const folder of visit(next).reverse()) stack.push(folder);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      unread.push({ directory: next.directory, failure: error });
    }
  }
  return { directories, skipped, unread };
}

function reasonInside(names: ReadonlySet<string>, isTracked: boolean): SkipReason | undefined {
  if (VENDORED_MARKS.some((mark) => names.has(mark))) return "vendored";
  if (names.has("CACHEDIR.TAG") && !isTracked) return "build output";
  return names.has(".git") ? "another repository" : undefined;
}

function foldersOfTrackedManifests(root: string): Set<string> {
  const manifests = (trackedFiles(root) ?? []).filter(({ path }) => basename(path) === "Cargo.toml");
  return new Set(manifests.flatMap(({ path }) => ancestors(dirname(join(root, path)))));
}

function entriesOf(directory: string): Dirent[] {
  try {
    return readdirSync(directory, { withFileTypes: true }).sort((a, b) => compareText(a.name, b.name));
  } catch (error) {
    throw new Failure(`cannot look for workspaces in ${directory}: ${systemReasonOf(error)}`, {
      remedy: "make it readable, or list it in .gitignore",
    });
  }
}

function tooManyFolders(top: string, limit: number): Failure {
  return new Failure(`cannot look for workspaces in ${top}: it has more than ${limit} folders`, {
    remedy: "list the folders that hold no Rust code in .gitignore",
  });
}
