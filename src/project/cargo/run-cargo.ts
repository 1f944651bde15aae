import { spawn, spawnSync } from "node:child_process";
import { dirname, parse } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { Failure, messageOf, systemCodeOf } from "../../base/failure.ts";

/** The 95 of Cargo 1.95, Undefined if Cargo does not say. */
export function cargoRelease({ variables, cwd }: Environment): number | undefined {
  // In the checkout, a toolchain file could name the program to run.
  const { stdout } = spawnSync(variables.CARGO || "cargo", ["-V"], {
    cwd: parse(cwd).root,
    env: variables,
    encoding: "utf8",
  });
  const [, release] = /^cargo 1\.(\d+)/.exec(stdout ?? "") ?? [];
  return release === undefined ? undefined : Number(release);
}

/** Runs a Cargo command on a manifest. Resolves to false if Cargo is not installed. */
export function runCargo(environment: Environment, manifestPath: string, args: readonly string[]): Promise<boolean> {
  const { variables } = environment;
  const child = spawn(variables.CARGO || "cargo", [...args, "--color", "never", "--manifest-path", manifestPath], {
    cwd: dirname(manifestPath),
    // The project's Cargo config can name programs to run in place of rustc; these variables outrank it.
    env: { ...variables, RUSTC: variables.RUSTC || "rustc", RUSTC_WRAPPER: "", RUSTC_WORKSPACE_WRAPPER: "" },
    stdio: ["ignore", "ignore", "pipe"],
  });
  let output = "";
  child.stderr.setEncoding("utf8").on("data", (text: string) => {
    output += text;
  });
  return new Promise((resolve, reject) => {
    child.on("error", (error) => {
      if (systemCodeOf(error) === "ENOENT") resolve(false);
      else reject(new Failure(`cannot start Cargo: ${messageOf(error)}`, { remedy: "check the CARGO variable" }));
    });
    child.on("close", (status) => {
      if (status === 0) return resolve(true);
      const notes = [output.trim()];
      reject(new Failure(`\`cargo ${args.join(" ")}\` failed`, { notes, remedy: "mend what Cargo reports" }));
    });
  });
}
