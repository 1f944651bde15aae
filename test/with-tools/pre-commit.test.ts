import { execFileSync } from "node:child_process";
import { chmodSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, it } from "vitest";
import { stringify } from "yaml";
import { commitAll, ROOT } from "../support/example.ts";
import { makeProject, projectFiles } from "../support/project.ts";
import { DENY, runProgram } from "../support/run.ts";
import { scratch, writeFiles } from "../support/scratch.ts";
import { freshCheckout, installedTool, withNpm } from "./checkout.ts";

const GIT_IDENTITY = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"];
const policy = '[bans]\ndeny = ["unwanted"]\n[licenses]\nallow = ["MIT"]';

function dependingOn(name: string) {
  return projectFiles({ root: { dependencies: { [name]: "1" } }, crates: [{ name }], policy });
}

function committer(project, env) {
  return async (files) => {
    writeFiles(project.directory, files);
    await runProgram("git", ["add", "--all"], project);
    return runProgram("git", [...GIT_IDENTITY, "commit", "--message=Change"], project, { env });
  };
}

const INSTALLED = { language_version: "system" };
const AS_SCRIPT = { language: "script", entry: "scripts/hook.js" };

const TITLE = "stops a banned crate, passes a clean change and skips other files, with pre-commit %s, npm %i and %o";
it.each([
  ["3.0.0", 10, INSTALLED],
  ["4.6.0", 11, INSTALLED],
  ["4.7.0", 12, INSTALLED],
  ["3.0.0", 12, AS_SCRIPT],
])(TITLE, { timeout: 600_000 }, async (version, npm, settings) => {
  const repo = freshCheckout();
  const rev = execFileSync("git", ["rev-parse", "HEAD"], { cwd: repo, encoding: "utf8" }).trim();
  const hooks = [{ id: "deny", ...settings, args: ["--frozen", "check", "bans", "licenses"] }];
  const project = makeProject({
    policy,
    files: { ".pre-commit-config.yaml": stringify({ repos: [{ repo, rev, hooks }] }) },
  });
  commitAll(project.directory);
  const env = { ...withNpm(npm), PRE_COMMIT_HOME: scratch(), PYTHONPATH: installedTool(`pre-commit-${version}`) };
  const installed = await runProgram("python3", ["-m", "pre_commit", "install", "--install-hooks"], project, { env });
  expect(installed.status, installed.stdout).toBe(0);
  const commit = committer(project, env);

  expect(await commit({ "src/lib.rs": "// new" })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("Skipped"),
  });
  expect(await commit(dependingOn("wanted"))).toMatchObject({ status: 0, stderr: expect.stringContaining("Passed") });
  expect(await commit(dependingOn("unwanted"))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("error[banned]"),
  });
});

it("does the same with the plain git hook of the manual", async () => {
  const [, hook] =
    /```sh .git\/hooks\/pre-commit\n(.*?)```/s.exec(readFileSync(join(ROOT, "docs/pre-commit.md"), "utf8")) ?? [];
  const project = makeProject({ policy });
  commitAll(project.directory);
  writeFiles(project.directory, { ".git/hooks/pre-commit": hook });
  chmodSync(join(project.directory, ".git/hooks/pre-commit"), 0o755);
  const programs = scratch();
  symlinkSync(DENY, join(programs, "deny"));
  const commit = committer(project, { PATH: programs + delimiter + process.env.PATH, CARGO_NET_OFFLINE: "true" });

  expect((await commit({ "src/lib.rs": "// new" })).stderr).toBe("");
  expect(await commit(dependingOn("wanted"))).toMatchObject({ status: 0, stderr: expect.stringContaining("bans ok") });
  expect(await commit(dependingOn("unwanted"))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("error[banned]"),
  });
});
