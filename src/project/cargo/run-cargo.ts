import { dirname, join } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { withTemporaryDirectory } from "../../base/files/temporary-file.ts";
import { LOCKFILE, withLockfileAt } from "./lockfile.ts";
import { projectCall, toolchainFor } from "./project-call.ts";
import { startCargo } from "./start-cargo.ts";
import type { Workspace } from "./workspace.ts";

/** Gives the minor version (95 for Cargo 1.95) of the project's toolchain, or undefined if Cargo does not say. */
async function cargoRelease(environment: Environment, directory: string): Promise<number | undefined> {
  const outcome = await startCargo(environment, { args: ["-V"], variables: toolchainFor(environment, directory) });
  const [, release] = /^cargo 1\.(\d+)/.exec(outcome?.stdout ?? "") ?? [];
  return release === undefined ? undefined : Number(release);
}

/**
 * Runs Cargo, but no program that only the checkout names. `original` is the real directory, if the manifest is that of
 * a temporary copy. The result is false if Cargo is not installed.
 */
export function runCargo(
  environment: Environment,
  manifestPath: string,
  args: readonly string[],
  original?: string,
): Promise<boolean> {
  return withTemporaryDirectory(async (scratch) => {
    const project = { directory: dirname(manifestPath), original };
    const call = projectCall(environment, project, scratch, args.includes("--offline"));
    const outcome = await startCargo(environment, {
      args: [...args, "--manifest-path", manifestPath, ...call.flags],
      // Cargo asks rustc only for its version, which needs no wrapper.
      variables: {
        ...call.variables,
        RUSTC: environment.variables.RUSTC || "rustc",
        RUSTC_WRAPPER: "",
        RUSTC_WORKSPACE_WRAPPER: "",
      },
      directory: call.directory,
    });
    if (outcome?.hasSucceeded !== false) return outcome !== undefined;
    const notes = [outcome.stderr.trim(), ...call.notes];
    throw new Failure(`\`cargo ${args.join(" ")}\` failed`, { notes, remedy: "mend what Cargo reports" });
  });
}

const FIRST_RELEASE_WITH_LOCKFILE_PATH = 97;

/** Has Cargo create or update the lockfile. The result is false if Cargo is not installed. */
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
