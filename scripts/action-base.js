// Finds the commit that the action compares a pull request with.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";

/** The action cannot do what it was asked. */
export class Refusal extends Error {}

/** Gives undefined on an event that has no base, such as a push. Fetches the commit if the checkout lacks it. */
export function baseOfChange(env) {
  const git = (...args) => {
    const { status, stdout } = spawnSync("git", args, { env, encoding: "utf8" });
    return status === 0 ? stdout.trim() : undefined;
  };
  const event = env.GITHUB_EVENT_PATH ? JSON.parse(readFileSync(env.GITHUB_EVENT_PATH, "utf8")) : {};
  const { pull_request: request, merge_group: group } = event;
  if (!request && !group) return undefined;
  const [tip, head] = request ? [request.base.sha, request.head.sha] : [group.base_sha, group.head_sha];

  // The raw commit names its parents even in a shallow clone.
  const [header = ""] = (git("cat-file", "commit", "HEAD") ?? "").split("\n\n");
  const [first, second] = [...header.matchAll(/^parent (\w+)$/gm)].map(([, id]) => id);
  // Under `pull_request_target` the base is checked out, and would pass when compared with itself.
  if (second !== head && git("rev-parse", "HEAD") !== head) {
    throw new Refusal("the checkout is neither the pull request nor its merge; use actions/checkout on `pull_request`");
  }
  const base = second === head ? first : (git("merge-base", "--end-of-options", tip, "HEAD") ?? tip);
  if (git("cat-file", "-e", "--end-of-options", `${base}^{commit}`) !== undefined) return base;
  const depth = git("rev-parse", "--is-shallow-repository") === "true" ? ["--depth=1"] : [];
  if (git("fetch", "--quiet", "--no-tags", ...depth, "--end-of-options", "origin", base) !== undefined) return base;
  throw new Refusal(`cannot fetch the base commit ${base}; give actions/checkout \`fetch-depth: 2\``);
}
