import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { parse } from "node:path";
import { kill } from "node:process";
import type { Environment } from "../environment.ts";
import { Failure, systemCodeOf, unlessThrown } from "../failure.ts";
import { stopAtExit } from "../leftovers.ts";
import { withoutCredentials } from "../net/address.ts";
import { programPath } from "../programs.ts";

/** Git sets these for its hooks; they would point our commands at the user's repository. */
const REPOSITORY_VARIABLE =
  /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|COMMON_DIR|NAMESPACE|PREFIX|SHALLOW_FILE)$/;
const SETTINGS = ["protocol.ext.allow=never", "gc.auto=0", "maintenance.auto=false", "fetch.unpackLimit=1"];

const REMEDIES: readonly (readonly [RegExp, string])[] = [
  [/host key for .* has changed/i, "ask the server's operator whether the new key is theirs before you trust it"],
  [/host key verification/i, "add the host's key to ~/.ssh/known_hosts or to Cargo's `net.ssh.known-hosts`"],
  [/permission denied \(/i, "give ssh a key that may read the repository, as with `ssh-add`"],
];

/** The git program ran, and failed. */
export class GitRefusal extends Failure {
  /** This is all that git wrote to its standard error. It may hold a password. */
  readonly output: string;

  constructor(purpose: string, output: string) {
    const remedy = REMEDIES.find(([sign]) => sign.test(output))?.[1] ?? "check that git can do it alone";
    super(`cannot ${purpose}: ${complaint(output)}`, { remedy });
    this.output = output;
  }
}

/**
 * Runs the `git` program and returns its output. `purpose` completes "cannot ...". With a `timeLimit` in milliseconds,
 * git gets no terminal, and is stopped at that time with all that it has started.
 */
export function runGit(
  environment: Environment,
  args: readonly string[],
  purpose: string,
  variables: Environment["variables"] = {},
  timeLimit?: number,
): Promise<string> {
  const inherited = Object.entries(environment.variables).filter(([name]) => !REPOSITORY_VARIABLE.test(name));
  const env = { ...Object.fromEntries(inherited), ...variables };
  const words = [...SETTINGS.flatMap((setting) => ["-c", setting]), ...args];
  // Git does not run in the checked project: it would read its settings.
  const cwd = parse(environment.cwd).root;
  const git = programPath(environment, "git");
  return new Promise((resolve, reject) => {
    const detached = timeLimit !== undefined && environment.platform !== "win32";
    const child = spawn(git, words, { cwd, env, detached, windowsHide: true, stdio: ["ignore", "pipe", "pipe"] });
    // One that is not detached gets the chance to remove its lock files.
    stopAtExit(child, () => (detached ? stopWithHelpers(environment, child) : child.kill()));
    const [stdout, stderr]: [Buffer[], Buffer[]] = [[], []];
    child.stdout.on("data", (chunk: Buffer) => stdout.push(chunk));
    child.stderr.on("data", (chunk: Buffer) => stderr.push(chunk));
    const giveUp = (limit: number): void => {
      stopWithHelpers(environment, child);
      reject(new Failure(`cannot ${purpose}: no answer within ${limit / 1000} s`));
    };
    const timer = timeLimit === undefined ? undefined : setTimeout(giveUp, timeLimit, timeLimit);
    child.on("error", (error) => {
      clearTimeout(timer);
      reject(systemCodeOf(error) === "ENOENT" ? notInstalled(purpose) : new GitRefusal(purpose, error.message));
    });
    child.on("close", (code) => {
      clearTimeout(timer);
      if (code === 0) resolve(Buffer.concat(stdout).toString());
      else reject(new GitRefusal(purpose, Buffer.concat(stderr).toString()));
    });
  });
}

/** Git leaves the connection to a helper program, which would outlive it. */
function stopWithHelpers(environment: Environment, { pid }: ChildProcess): void {
  if (pid === undefined) return;
  if (environment.platform !== "win32") unlessThrown(() => kill(-pid, "SIGKILL"));
  else spawnSync(programPath(environment, "taskkill"), ["/pid", `${pid}`, "/t", "/f"], { windowsHide: true });
}

function notInstalled(purpose: string): Failure {
  return new Failure(`cannot ${purpose}: this needs the git program, which is not installed`, {
    remedy: "install git; only http:// and https:// addresses are fetched without it",
  });
}

function complaint(stderr: string): string {
  const [first = "git failed"] =
    stderr.match(/^Host key for .*\S/m) ?? stderr.match(/^(?!hint:|warning:|@).*\S/gim) ?? [];
  return withoutCredentials(first.replace(/^(?:fatal|error): /, ""));
}
