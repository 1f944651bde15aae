import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { Cache } from "../../base/cache/cache.ts";
import { CacheTables } from "../../base/cache/tables.ts";
import type { Environment } from "../../base/environment.ts";
import { entriesIn, stampOf, statIfPresent } from "../../base/files/read.ts";
import { gitDirectoryOf, trackedPaths } from "../../base/git/tracked-files.ts";
import type { Project } from "../graph/project.ts";
import { foldersDownTo, isVendored, nameFrom, repositoryRootOf, VENDOR_FOLDERS, VENDORED_MARKS } from "./layout.ts";

const MARKERS = ["Cargo.toml", "Cargo.lock", ...VENDORED_MARKS];
const MOST_FOLDERS = 100;

/**
 * Names the repository's other workspaces from its top, by the places of manifests and lockfiles alone. Every check
 * asks, so no manifest is read. It throws a Failure if git's index cannot be read.
 */
export function otherWorkspaces(project: Project): string[] {
  const { workspace, graph } = project;
  const { top, markers } = markersAround(project);
  const members = new Set([workspace.directory, ...workspace.members.map(({ directory }) => directory)]);
  const dependencies = new Set(graph.resolvedPackages.map(({ source }) => source.kind === "path" && source.directory));
  const has = (folder: string, name: string): boolean => markers.has(posix.join(folder, name));
  const folders = [...markers].filter((path) => path.endsWith("Cargo.toml")).map((path) => posix.dirname(path));
  const found = new Set<string>();
  for (const folder of folders.sort((a, b) => depthOf(a) - depthOf(b))) {
    const directory = join(top, folder);
    if (members.has(directory) || isVendored(folder, markers)) continue;
    // Without a lockfile, a package is taken for a part of the workspace that uses it or lies around it.
    const isPart = dependencies.has(directory) || foldersDownTo(folder).some((each) => found.has(each));
    if ((has(folder, "Cargo.lock") || !isPart) && existsSync(join(directory, "Cargo.toml"))) found.add(folder);
  }
  return [...found].sort();
}

function depthOf(folder: string): number {
  return folder === "." ? 0 : folder.split("/").length;
}

function markersAround({ environment, workspace: { directory } }: Project): { top: string; markers: Set<string> } {
  const root = repositoryRootOf(directory);
  const tracked = root === undefined ? undefined : trackedMarkers(environment, root);
  if (root !== undefined && tracked?.includes(posix.join(nameFrom(root, directory), "Cargo.toml"))) {
    return { top: root, markers: new Set(tracked) };
  }
  // A repository that tracks only other things, such as a home directory, is not this project's.
  const top = root !== undefined && !tracked ? root : directory;
  return { top, markers: nearbyMarkers(top) };
}

/** The answer is kept while the index is unchanged, so its size does not matter to a warm run. */
function trackedMarkers(environment: Environment, root: string): readonly string[] | undefined {
  const index = statIfPresent(join(gitDirectoryOf(root), "index"));
  if (!index) return undefined;
  const tables = new CacheTables(new Cache(environment), root);
  const markers = tables
    .table<readonly string[]>("tracked manifests")
    .memoize("paths", stampOf(index), () =>
      trackedPaths(root, MARKERS).filter((path) => !path.split("/").some((part) => VENDOR_FOLDERS.includes(part))),
    );
  tables.save();
  return markers;
}

/** Without git's list, only the folders nearest to the top are searched. */
function nearbyMarkers(top: string): Set<string> {
  const markers = new Set<string>();
  const folders = ["."];
  for (const folder of folders) {
    // A folder that cannot be listed cannot be built either.
    const entries = entriesIn(join(top, folder));
    if (folder !== "." && entries.some(({ name }) => name === ".git" || name === "CACHEDIR.TAG")) continue;
    for (const entry of entries) {
      const { name } = entry;
      if (MARKERS.includes(name)) markers.add(posix.join(folder, name));
      const isSearched = entry.isDirectory() && !/^(?:\.|src$|target$)/.test(name) && !VENDOR_FOLDERS.includes(name);
      if (isSearched && folders.length < MOST_FOLDERS) folders.push(posix.join(folder, name));
    }
  }
  return markers;
}
