import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { TestProject } from "../../../support/project.ts";
import { SCRIPTS, withScript } from "../../../support/review.ts";
import { check, deny } from "../../../support/run.ts";
import { writeFiles } from "../../../support/scratch.ts";
import { commitFirst, filesBelow, severalWorkspaces, using } from "../../../support/several-workspaces.ts";

const ALL = "--all-workspaces";
const read = ({ directory }: TestProject, path: string) => readFileSync(join(directory, path), "utf8");
const remove = ({ directory }: TestProject, path: string) => rmSync(join(directory, path), { recursive: true });
const licensed = (name: string, license: string) =>
  using(name, [`for-${name}`], { crates: [{ name: `for-${name}`, license }] });

test("a command for one workspace refuses the flag", async () => {
  const ran = await deny(severalWorkspaces({ ".": using("app", []) }), ["--frozen", ALL, "list"]);
  expect([ran.status, ran.stderr]).toEqual([64, expect.stringContaining("works on one workspace")]);
});

describe("init", () => {
  test("fits the policy to all, and names those that it must leave out", async () => {
    const project = severalWorkspaces({ a: licensed("a", "Zlib"), b: licensed("b", "ISC"), fuzz: using("fuzz", []) });
    remove(project, "fuzz/Cargo.lock");
    expect((await deny(project, ["--frozen", "init", ALL])).stderr).toContain("so the policy leaves it out");
    const ran = await deny(project, ["--frozen", "check", "bans", "licenses", "sources"]);
    expect([ran.status, ran.stderr]).toEqual([0, "checked 2 of 3 workspaces; [workspaces] leaves out fuzz\n"]);
  });

  test("without the flag, offers the table", async () => {
    const project = severalWorkspaces({ ".": using("app", []), fuzz: using("fuzz", []) });
    await deny(project, ["--frozen", "init"]);
    expect(read(project, "deny.toml")).toMatch(/^# \[workspaces\].*: fuzz$/m);
  });
});

describe("fix", () => {
  const allowing = (more = "") => `[workspaces]\n${more}\n[licenses]\nallow = ["MIT", "Zlib", "ISC", "0BSD"]\n`;
  const specs = { a: licensed("a", "Zlib"), b: licensed("b", "ISC") };

  test("removes only what no workspace uses, once, and a dry run writes nothing", async () => {
    const project = severalWorkspaces(specs, { "deny.toml": allowing() });
    const dry = await deny(project, ["--frozen", "fix", "licenses", "--dry-run"]);
    expect([dry.status, dry.stdout.match(/^\+allow.*/gm), read(project, "deny.toml")]).toEqual([
      0,
      ['+allow = ["MIT", "Zlib", "ISC"]'],
      allowing(),
    ]);
    expect(dry.stderr).not.toContain("kept in the policy");
    await deny(project, ["--frozen", "fix", "licenses"]);
    expect(read(project, "deny.toml")).toBe(allowing().replace(', "0BSD"', ""));
  });

  test.each([
    ["", 64, true],
    ['exclude = ["b"]', 0, false],
  ])("with a workspace that has no lockfile, and %j", async (keys, status, isKept) => {
    const project = severalWorkspaces(specs, { "deny.toml": allowing(keys) });
    remove(project, "b/Cargo.lock");
    const ran = await deny(project, ["--frozen", "fix", "licenses"]);
    expect([ran.status, read(project, "deny.toml").includes("0BSD")]).toEqual([status, isKept]);
  });

  test("judges a policy by the planned text of every file that it extends", async () => {
    const below = 'extends = ["../deny.toml"]\n';
    const project = severalWorkspaces(
      { ".": licensed("a", "Zlib"), b: licensed("b", "ISC"), "b/c": licensed("a", "Zlib") },
      { "deny.toml": '[licenses]\nallow = ["MIT"]\n', "b/deny.toml": below, "b/c/deny.toml": below },
    );
    const ran = await deny(project, ["--frozen", ALL, "fix", "licenses", "--loosen", "licenses"]);
    expect([ran.status, read(project, "b/c/deny.toml")]).toEqual([0, below]);
  });

  test("plans a new policy beside one that extends another", async () => {
    const project = severalWorkspaces(specs, { "b/deny.toml": 'extends = ["../base.toml"]\n', "base.toml": "" });
    expect((await deny(project, ["--frozen", ALL, "fix", "licenses", "--loosen", "licenses"])).status).toBe(0);
    expect((await check(project, ["licenses", ALL])).status).toBe(0);
  });

  test("loosens one policy for the findings of each", async () => {
    const project = severalWorkspaces(specs, { "deny.toml": '[licenses]\nallow = ["MIT"]\n' });
    expect((await deny(project, ["--frozen", ALL, "fix", "licenses", "--loosen", "licenses"])).status).toBe(0);
    expect((await check(project, ["licenses", ALL])).findings).toEqual([]);
  });
});

describe("a change", () => {
  function changed() {
    const project = severalWorkspaces(
      { a: using("a", []), b: using("b", []), old: using("old", []) },
      { "deny.toml": "[workspaces]\n" },
    );
    commitFirst(project);
    remove(project, "old");
    const crates = [{ name: "fresh", ...withScript(SCRIPTS.network) }];
    for (const name of ["b", "new"])
      writeFiles(project.directory, filesBelow(name, using(name, ["fresh"], { crates })));
    return project;
  }

  test("is one diff, with the workspaces that are new or gone", async () => {
    const project = changed();
    const { crates, workspaces } = JSON.parse((await deny(project, ["--frozen", "diff", "HEAD", "-f", "json"])).stdout);
    expect(crates.filter(({ name }) => name === "fresh").map((each) => each.workspaces)).toEqual([["b", "new"]]);
    expect(workspaces).toEqual({ unchecked: [], gone: ["old"] });
    const code = await deny(project, ["--frozen", "diff", "HEAD", "--crate", "fresh"]);
    expect([code.status, code.stdout.match(/^fresh 1\.0\.0/gm)?.length]).toEqual([0, 1]);
    remove(project, "a/Cargo.lock");
    const partial = await deny(project, ["--frozen", "diff", "HEAD"]);
    expect([partial.status, partial.stdout]).toEqual([
      64,
      expect.stringMatching(/not checked: the workspace a.*fresh.*: in b, new/s),
    ]);
  });

  test("is reviewed in each", async () => {
    const { status, diagnostics } = await check(changed(), ["review", "--since", "HEAD"]);
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    expect([status, new Set(errors.map(({ workspaces }) => `${workspaces}`))]).toEqual([32, new Set(["b,new"])]);
  });

  test("that leaves a workspace out is pointed out", async () => {
    const project = changed();
    const warnings = async () =>
      (await check(project, ["bans", "--since", "HEAD"])).logs.filter((text) => text.includes("loosens"));
    expect(await warnings()).toEqual([]);
    writeFiles(project.directory, { "deny.toml": '[workspaces]\nexclude = ["b"]' });
    expect(await warnings()).toEqual([expect.stringContaining("did not leave out b")]);
  });

  test("that drops the table is pointed out", async () => {
    const project = severalWorkspaces({ ".": using("app", []) }, { "deny.toml": "[workspaces]\n" });
    commitFirst(project);
    writeFiles(project.directory, { "deny.toml": "" });
    expect((await check(project, ["--since", "HEAD"])).logs).toContainEqual(
      expect.stringContaining("had [workspaces]"),
    );
  });
});
