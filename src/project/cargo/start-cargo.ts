import { spawn } from "node:child_process";
import { parse, resolve } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { Failure, messageOf, systemCodeOf } from "../../base/failure.ts";
import { stopAtExit } from "../../base/leftovers.ts";
import { programPath } from "../../base/programs.ts";

export interface CargoOutcome {
  readonly hasSucceeded: boolean;
  readonly stdout: string;
  readonly stderr: string;
}

export interface CargoCall {
  readonly args: readonly string[];
  /** These variables override the user's, and an undefined value removes one. */
  readonly variables?: Environment["variables"];
  /** Cargo and rustup begin to look for settings here. By default that is outside every checkout. */
  readonly directory?: string | undefined;
  /** The timeout is in milliseconds. */
  readonly timeout?: number;
}

/** Gives a working directory from which no program finds a project's files. */
export function neutralDirectory({ cwd }: Environment): string {
  return parse(cwd).root;
}

/** The result is undefined if Cargo is not installed. */
export function startCargo(environment: Environment, call: CargoCall): Promise<CargoOutcome | undefined> {
  const { variables, cwd } = environment;
  const named = variables.CARGO || "cargo";
  const rustupHome = variables.RUSTUP_HOME && resolve(cwd, variables.RUSTUP_HOME);
  const child = spawn(/[\\/]/.test(named) ? resolve(cwd, named) : programPath(environment, named), call.args, {
    cwd: call.directory ?? neutralDirectory(environment),
    env: { ...variables, RUSTUP_HOME: rustupHome, CARGO_TERM_COLOR: "never", ...call.variables },
    stdio: ["ignore", "pipe", "pipe"],
    windowsHide: true,
  });
  stopAtExit(child);
  const timer = call.timeout === undefined ? undefined : setTimeout(() => child.kill(), call.timeout).unref();
  const output = { stdout: "", stderr: "" };
  for (const stream of ["stdout", "stderr"] as const) {
    child[stream].setEncoding("utf8").on("data", (text: string) => {
      output[stream] += text;
    });
  }
  return new Promise((settle, reject) => {
    child.on("error", (error) => {
      if (systemCodeOf(error) === "ENOENT") settle(undefined);
      else reject(new Failure(`cannot start Cargo: ${messageOf(error)}`, { remedy: "check the CARGO variable" }));
    });
    child.on("close", (status) => {
      clearTimeout(timer);
      settle({ hasSucceeded: status === 0, ...output });
    });
  });
}
