import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { runGit } from "../../base/git/program.ts";

/** Undefined if the key is not set, or git is not installed. A repository's own settings count only given `directory`. */
export function gitSetting(environment: Environment, key: string, directory?: string): Promise<string | undefined> {
  const place = directory === undefined ? [] : ["-C", directory];
  return runGit(environment, [...place, "config", "--get", key], `read ${key}`).then(
    (value) => value.trim() || undefined,
    () => undefined,
  );
}

/** Those named by `--who`, or else the user as git would name them in a commit of the store. */
export async function authorsOf(
  environment: Environment,
  storeDirectory: string,
  who: readonly string[] | undefined,
): Promise<readonly string[]> {
  if (who) return who;
  const [name, email] = await Promise.all(
    ["user.name", "user.email"].map((key) => gitSetting(environment, key, storeDirectory)),
  );
  if (name && email) return [`${name} <${email}>`];
  throw new Failure("git has no user.name and user.email to sign the entry with", {
    remedy: 'pass --who "Name <address>", or set them with `git config`',
  });
}
