import { execFileSync } from "node:child_process";
import type { TestProject } from "./project.ts";

export function git({ directory }: Pick<TestProject, "directory">, ...args: string[]) {
  const settings = ["user.name=Test", "user.email=test@example.invalid", "commit.gpgsign=false", "core.autocrlf=false"];
  const options = settings.flatMap((setting) => ["-c", setting]);
  return execFileSync("git", [...options, ...args], { cwd: directory, encoding: "utf8", stdio: "pipe" });
}

/** Commits everything, in a new repository if there is none. */
export function commitAll(project: Pick<TestProject, "directory">) {
  git(project, "init", "--initial-branch=main");
  git(project, "add", "--all");
  git(project, "commit", "--allow-empty", "--message=Change");
}
