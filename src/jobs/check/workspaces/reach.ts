import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { scopeOf } from "../../../policy/config/discover.ts";
import { repositoryRootOf } from "../../../project/repository/layout.ts";
import type { JobContext } from "../context.ts";
import { findPolicyFile, type LoadedPolicy, readPolicy } from "../load-policy.ts";

export interface WorkspaceReach {
  readonly isWholeRepository: boolean;
  /** This is the policy of the place where the run starts, if it had to be read to decide. */
  readonly loaded?: LoadedPolicy;
}

/**
 * Tells whether a run covers every workspace. A flag decides. Otherwise `[workspaces]` does, unless the run starts in a
 * package further down, which then is what the user means.
 */
export async function reachOf(context: JobContext): Promise<WorkspaceReach> {
  const { environment } = context;
  const start = context.start();
  if (start.allWorkspaces !== undefined) return { isWholeRepository: start.allWorkspaces };
  const hasManifest = existsSync(start.manifestPath);
  const file = start.metadataPath === undefined ? findPolicyFile(environment, start) : undefined;
  if (!file) return { isWholeRepository: false };
  const loaded = await readPolicy(environment, start, file);
  const table = loaded.policy.workspaces;
  const directory = dirname(start.manifestPath);
  const isWholeRepository =
    table !== undefined &&
    (!hasManifest || directory === scopeOf(table.place.file.path) || directory === repositoryRootOf(directory));
  return { isWholeRepository, loaded };
}
