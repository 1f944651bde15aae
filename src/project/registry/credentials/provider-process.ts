import { type ChildProcessByStdio, spawn } from "node:child_process";
import type { Readable, Writable } from "node:stream";
import type { Environment } from "../../../base/environment.ts";
import { Failure, systemCodeOf } from "../../../base/failure.ts";
import { stopAtExit } from "../../../base/leftovers.ts";
import { programPath } from "../../../base/programs.ts";

const MAX_OUTPUT_BYTES = 1024 * 1024;
/** This is long enough for someone to unlock a password manager. */
const TIMEOUT_MINUTES = 5;

export interface ProviderLaunch {
  readonly program: string;
  readonly args: readonly string[];
  readonly directory: string;
  readonly variables: Environment["variables"];
}

/**
 * Runs a credential provider to its end and gives what it printed. `reply` is called with its first line, and returns
 * its input. Its arguments, output and error output may all hold a token, so no message repeats them.
 */
export function runProvider(launch: ProviderLaunch, reply?: (firstLine: string) => string): Promise<string> {
  const { program } = launch;
  return new Promise((resolve, reject) => {
    const child = start(launch);
    stopAtExit(child);
    const timer = setTimeout(
      () => abandon(providerFailure(program, `gave no answer in ${TIMEOUT_MINUTES} minutes`)),
      TIMEOUT_MINUTES * 60_000,
    );
    function abandon(error: unknown): void {
      clearTimeout(timer);
      child.kill();
      child.stdout.destroy();
      reject(error);
    }
    let output = "";
    // A provider may exit without reading; its status tells.
    child.stdin.on("error", () => undefined);
    if (!reply) child.stdin.end();
    child.stdout.setEncoding("utf8").on("data", (text: string) => {
      output += text;
      try {
        if (output.length > MAX_OUTPUT_BYTES) throw providerFailure(program, "printed more than the limit of 1 MiB");
        if (reply && child.stdin.writable && text.includes("\n")) {
          child.stdin.end(reply(output.slice(0, output.indexOf("\n"))));
        }
      } catch (error) {
        abandon(error);
      }
    });
    child.on("error", (error) => abandon(notStarted(program, error)));
    child.on("close", (status, signal) => {
      clearTimeout(timer);
      if (status === 0) resolve(output);
      else
        reject(
          providerFailure(program, `ended with ${signal ?? `status ${status}`}`, [`it ran in ${launch.directory}`]),
        );
    });
  });
}

function start({ program, args, directory, variables }: ProviderLaunch): ChildProcessByStdio<Writable, Readable, null> {
  try {
    return spawn(programPath({ variables }, program), args, {
      cwd: directory,
      env: variables,
      stdio: ["pipe", "pipe", "ignore"],
    });
  } catch (error) {
    throw notStarted(program, error);
  }
}

function notStarted(program: string, error: unknown): Failure {
  const code = systemCodeOf(error);
  return new Failure(
    `the credential provider ${program} ${code === "ENOENT" ? "was not found" : `cannot be started (${code})`}`,
    {
      remedy: "install it, or give its absolute path in Cargo's configuration",
    },
  );
}

export function providerFailure(program: string, problem: string, notes: readonly string[] = []): Failure {
  return new Failure(`the credential provider ${program} ${problem}`, {
    notes,
    remedy: "run `cargo fetch` to see what the provider prints, and log in if it asks you to",
  });
}
