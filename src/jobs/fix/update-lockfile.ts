import { dirname } from "node:path";
import type { Environment } from "../../base/environment.ts";
import type { TextFile } from "../../base/place.ts";
import { loadCargoConfig } from "../../project/cargo/config.ts";
import { configuredLockfilePath, parseLockfile } from "../../project/cargo/lockfile.ts";
import { findManifest, loadWorkspace } from "../../project/cargo/workspace.ts";
import { type LockedId, withCargoCopy } from "../update/cargo-copy.ts";

export interface UpdateRequest {
  /** Its text counts, not what is on disk. */
  readonly lockfile: TextFile;
  readonly updates: readonly LockedId[];
  readonly offline?: boolean | undefined;
}

export interface UpdateOutcome {
  readonly lockfile: TextFile;
  readonly refused: readonly { readonly update: LockedId; readonly reason: string }[];
}

/** Has Cargo take each package to its newest compatible version in a copy, whatever a policy would say. */
export async function updateLockfile(environment: Environment, request: UpdateRequest): Promise<UpdateOutcome> {
  let { lockfile } = request;
  const directory = await workspaceDirectoryOf(environment, lockfile.path);
  const refused: UpdateOutcome["refused"][number][] = [];
  return withCargoCopy(environment, { directory, offline: request.offline }, async (ask) => {
    for (const update of request.updates) {
      // An earlier update may have moved the package along with its own.
      const { packages } = parseLockfile(lockfile);
      if (!packages.some(({ name, version }) => name === update.name && version === update.version)) continue;
      const answer = await ask(lockfile, { unlock: [update] });
      if ("text" in answer) lockfile = answer;
      else refused.push({ update, reason: answer.reason });
    }
    return { lockfile, refused };
  });
}

/** A lockfile lies beside the top manifest, unless the working directory's Cargo config names it. */
async function workspaceDirectoryOf(environment: Environment, lockfilePath: string): Promise<string> {
  const config = loadCargoConfig(environment, environment.cwd);
  if (configuredLockfilePath(config) !== lockfilePath) return dirname(lockfilePath);
  return (await loadWorkspace(findManifest(environment.cwd), config)).directory;
}
