import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { loadCargoConfig } from "../cargo/config.ts";
import type { Manifest } from "../cargo/package.ts";
import { loadWorkspace } from "../cargo/workspace.ts";
import { nameFrom } from "./layout.ts";
import { type SkippedFolder, searchManifests, type UnreadFolder } from "./manifest-search.ts";

export interface FoundWorkspace {
  /** This is its directory from the top of the search, such as `.` or `tools/fuzz`. */
  readonly name: string;
  readonly directory: string;
  readonly manifestPath: string;
  readonly lockfilePath: string;
  readonly hasLockfile: boolean;
  readonly members: readonly Manifest[];
}

export interface WorkspaceSearch {
  readonly workspaces: readonly FoundWorkspace[];
  readonly skipped: readonly SkippedFolder[];
  /** These are folders that cannot be listed, and manifests that Cargo would refuse. */
  readonly unread: readonly UnreadFolder[];
}

/** Finds each workspace in and below `top` once. A lone package counts as one. */
export async function findWorkspaces(environment: Environment, top: string): Promise<WorkspaceSearch> {
  const search = searchManifests(environment, top);
  const unread = [...search.unread];
  const workspaces: FoundWorkspace[] = [];
  const known = new Set<string>();
  for (const start of search.directories) {
    if (known.has(start)) continue;
    try {
      const config = loadCargoConfig(environment, start);
      const { directory, file, lockfilePath, members } = await loadWorkspace(join(start, "Cargo.toml"), config);
      for (const each of [directory, ...members.map((member) => member.directory)]) known.add(each);
      const [name, hasLockfile] = [nameFrom(top, directory), existsSync(lockfilePath)];
      workspaces.push({ name, directory, manifestPath: file.path, lockfilePath, hasLockfile, members });
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      // Every member of a broken workspace fails in the same way.
      if (!unread.some(({ failure }) => failure.message === error.message)) {
        unread.push({ directory: start, failure: error });
      }
    }
  }
  return { workspaces, skipped: search.skipped, unread };
}
