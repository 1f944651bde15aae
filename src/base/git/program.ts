import { execFile } from "node:child_process";
import { parse } from "node:path";
import type { Environment } from "../environment.ts";
import { Failure } from "../failure.ts";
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

/** Runs the `git` program and returns its output. `purpose` completes "cannot ...". */
export function runGit(
  environment: Environment,
  args: readonly string[],
  purpose: string,
  variables: Environment["variables"] = {},
): Promise<string> {
  const inherited = Object.entries(environment.variables).filter(([name]) => !REPOSITORY_VARIABLE.test(name));
  const env = { ...Object.fromEntries(inherited), ...variables };
  const words = [...SETTINGS.flatMap((setting) => ["-c", setting]), ...args];
  // Git does not run in the checked project: it would read its settings.
  const cwd = parse(environment.cwd).root;
  const git = programPath(environment, "git");
  return new Promise((resolve, reject) => {
    execFile(git, words, { cwd, env, maxBuffer: 1 << 28, windowsHide: true }, (error, stdout, stderr) => {
      if (!error) resolve(stdout);
      else if (error.code === "ENOENT") reject(notInstalled(purpose));
      else reject(new GitRefusal(purpose, stderr));
    });
  });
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
