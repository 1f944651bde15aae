import { execFileSync } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { commitAll, ROOT } from "../support/example.ts";
import { scratch } from "../support/scratch.ts";

/** A git repository with this project's files as they are now, and nothing installed or built. */
export function freshCheckout() {
  const directory = scratch();
  const listing = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
  for (const file of execFileSync("git", listing, { cwd: ROOT, encoding: "utf8" }).split("\0")) {
    if (file && existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(directory, file));
  }
  commitAll(directory);
  return directory;
}

/** The variables that `npm test` sets would tell a nested npm that it works on this project. */
export const OUTSIDE_NPM = Object.fromEntries(
  Object.keys(process.env)
    .filter((name) =>
      /^npm_(?:package|lifecycle|execpath|node_execpath|command|config_(?:local_prefix|prefix|global))/.test(name),
    )
    .map((name) => [name, undefined]),
);

/** The folder into which `.ci/install-tools` put one version of a program. */
export function installedTool(name: string) {
  const directory = join(ROOT, "node_modules/.cache", name);
  if (!existsSync(directory)) throw new Error(`${name} is not installed; run \`source .ci/install-tools\``);
  return directory;
}

/** The variables of a user who has this major version of npm, and the Node.js that was installed with it. */
export function withNpm(major: number) {
  const programs = join(installedTool(`npm-${major}`), "node_modules/.bin");
  return { ...OUTSIDE_NPM, PATH: programs + delimiter + process.env.PATH };
}
