import { execFileSync } from "node:child_process";
import { cpSync } from "node:fs";
import { fileURLToPath } from "node:url";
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

export const GIT_IDENTITY = ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];

/** Makes a directory a git repository with one commit on `main`. */
export function commitAll(directory: string) {
  for (const args of [
    ["init", "--initial-branch=main"],
    ["add", "--all"],
    ["commit", "--message=Start"],
  ]) {
    execFileSync("git", [...GIT_IDENTITY, ...args], { cwd: directory, stdio: "pipe" });
  }
}
