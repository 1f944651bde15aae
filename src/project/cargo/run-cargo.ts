import { dirname } from "node:path";
import { Scratch } from "../../base/cache/scratch.ts";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { projectCall, toolchainFor } from "./project-call.ts";
import { startCargo } from "./start-cargo.ts";

/** The 95 of Cargo 1.95, for the toolchain that a project asks for by name. Undefined if Cargo does not say. */
export async function cargoRelease(environment: Environment, directory: string): Promise<number | undefined> {
  const outcome = await startCargo(environment, { args: ["-V"], variables: toolchainFor(environment, directory) });
  const [, release] = /^cargo 1\.(\d+)/.exec(outcome?.stdout ?? "") ?? [];
  return release === undefined ? undefined : Number(release);
}

/** Runs a Cargo command on a manifest, and nothing that only its checkout names. False if Cargo is not installed. */
export async function runCargo(
  environment: Environment,
  manifestPath: string,
  args: readonly string[],
): Promise<boolean> {
  const scratch = new Scratch();
  try {
    const call = projectCall(environment, dirname(manifestPath), await scratch.directory(), args.includes("--offline"));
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
  } finally {
    scratch.remove();
  }
}
