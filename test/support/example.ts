import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { git } from "./git-server.ts";
import { projectAt } from "./project.ts";
import { scratch } from "./scratch.ts";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Checks the example against its own advisories. */
export const CHECK_EXAMPLE = ["--frozen", "check", "--advisory-db", "advisory-db"];

/** A copy of the bundled example workspace, in which each of the four checks has an error. */
export function exampleProject() {
  const directory = scratch();
  cpSync(new URL("../../fixtures/example", import.meta.url), directory, { recursive: true });
  return projectAt(directory);
}

/** Makes a directory a git repository with one commit on `main`. */
export function commitAll(directory: string) {
  git(directory, "init", "--initial-branch=main");
  git(directory, "add", "--all");
  git(directory, "commit", "--message=Start");
}
