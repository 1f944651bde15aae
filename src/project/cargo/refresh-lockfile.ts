import { join } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { LOCKFILE, withLockfileAt } from "./lockfile-path.ts";
import { cargoRelease, runCargo } from "./run-cargo.ts";
import type { Workspace } from "./workspace.ts";

const FIRST_RELEASE_WITH_LOCKFILE_PATH = 97;

/** Has Cargo make the lockfile, or bring it in line with the manifests. False if Cargo is not installed. */
export async function refreshLockfile(
  environment: Environment,
  workspace: Workspace,
  offline: boolean,
): Promise<boolean> {
  const { directory, lockfilePath, manifestPath } = workspace;
  const args = ["update", "--workspace", ...(offline ? ["--offline"] : [])];
  if (lockfilePath === join(directory, LOCKFILE)) return runCargo(environment, manifestPath, args);
  const release = await cargoRelease(environment, directory);
  // An older Cargo would write the lockfile beside the manifest instead.
  if (release !== undefined && release < FIRST_RELEASE_WITH_LOCKFILE_PATH) {
    throw new Failure(`${lockfilePath} is missing or stale, and Cargo 1.${release} ignores resolver.lockfile-path`, {
      remedy: `run \`cargo update --workspace\` with Cargo 1.${FIRST_RELEASE_WITH_LOCKFILE_PATH} or later`,
    });
  }
  return runCargo(withLockfileAt(environment, lockfilePath), manifestPath, args);
}
