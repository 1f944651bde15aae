import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { databaseFiles, defaultDatabaseOf } from "../../support/advisories.ts";
import { HOUSE_RULES } from "../../support/license-texts.ts";
import { type CrateSpec, makeProject, type ProjectSpec } from "../../support/project.ts";
import { check, deny } from "../../support/run.ts";
import { writeFiles } from "../../support/scratch.ts";

const OLD = "2020-01-01T00:00:00Z";
const CHECKS = ["licenses", "bans", "sources"];

async function init(spec: ProjectSpec, args: string[] = []) {
  const project = makeProject(spec);
  const { stdout } = await deny(project, ["init", "--frozen", ...args]);
  const text = readFileSync(join(project.directory, "deny.toml"), "utf8");
  return { project, stdout, text, policy: parse(text) };
}

const using = (...crates: CrateSpec[]) => ({
  root: { dependencies: Object.fromEntries(crates.map(({ name }) => [name, "1"])) },
  crates: crates.map((crate) => ({ pubtime: OLD, ...crate })),
});

test("the policy allows the permissive licenses in use, switches on the quiet lints, and passes", async () => {
  const { project, policy, text } = await init(using({ name: "a", license: "ISC OR GPL-2.0-only" }));
  expect(policy).toMatchObject({
    licenses: { allow: ["ISC", "MIT"] },
    advisories: { osv: true, "affected-copies": "deny", "release-age": { minimum: "P3D" } },
    sources: { "unknown-git": "deny", "moving-git-rev": "deny", "unused-patch": "deny", "unknown-override": "deny" },
  });
  expect(text).toMatch(/Not needed.*\n *# "GPL-2.0-only", # a\n/);
  expect(await check(project, CHECKS)).toMatchObject({ status: 0, findings: [] });
});

test("an offline check does not pass before OSV's records are fetched, and init says so", async () => {
  const { project, stdout } = await init(using({ name: "a" }));
  expect(stdout).toContain("run `deny fetch` once before an offline check");
  writeFiles(defaultDatabaseOf(project), { ...databaseFiles([]), ".git/FETCH_HEAD": "" });
  expect(await check(project)).toMatchObject({ status: 64, stderr: expect.stringContaining("the OSV records at") });
});

test("other licenses and unlicensed crates are left to the user, who need only take the comments off", async () => {
  const spec = using({ name: "a", license: "MPL-2.0" }, { name: "b", license: null, files: { LICENSE: HOUSE_RULES } });
  const { project, stdout, text } = await init(spec);
  expect(stdout).toContain("the licenses of a, b");
  expect((await check(project, CHECKS)).status).toBe(4);
  const decided = text.replace(/# (?="MPL|clarify| +\{ crate = "b"|\]\n)/g, "").replace("SPDX-EXPRESSION", "MIT");
  writeFiles(project.directory, { "deny.toml": decided });
  expect(await check(project, CHECKS)).toMatchObject({ status: 0, findings: [] });
});

test("a lint that would fire is left off, and today's sources and private members are let in", async () => {
  const git = "https://git.example/forked";
  const { project, policy, text } = await init({
    root: {
      license: null,
      package: { publish: false },
      dependencies: { fresh: "*", forked: { git, rev: "refs/pull/1/head" } },
    },
    crates: [
      { name: "fresh", pubtime: new Date().toISOString() },
      { name: "forked", source: `git+${git}?rev=refs/pull/1/head#${"a".repeat(40)}` },
    ],
  });
  for (const key of ["release-age", "affected-copies", "wildcards", "moving-git-rev"])
    expect(text).toContain(`# ${key} = `);
  expect(policy).toMatchObject({ sources: { "allow-git": [git] }, licenses: { private: { ignore: true } } });
  expect(await check(project, CHECKS)).toMatchObject({ status: 0, findings: [] });
});

test("the graph flags are recorded", async () => {
  const root = { dependencies: { a: { version: "1", optional: true } } };
  const { policy } = await init({ root, crates: [{ name: "a", license: "Zlib" }] }, ["--all-features"]);
  expect(policy).toMatchObject({ graph: { "all-features": true }, licenses: { allow: ["MIT", "Zlib"] } });
});

test("the policy covers all members and features, unless asked otherwise", async () => {
  const spec = {
    root: { dependencies: { a: { version: "1", optional: true } } },
    members: [{ name: "server", dependencies: { b: "1" } }],
    crates: [
      { name: "a", license: "Zlib" },
      { name: "b", license: "ISC" },
    ],
  };
  const { project, policy } = await init(spec);
  expect([policy.graph, policy.licenses.allow]).toEqual([
    { workspace: true, "all-features": true },
    ["ISC", "MIT", "Zlib"],
  ]);
  expect(await deny(project, ["--frozen", "check", "licenses"])).toMatchObject({ status: 0, stderr: "" });
  expect((await init(spec, ["--no-default-features"])).policy.graph).toEqual({
    workspace: true,
    "no-default-features": true,
  });
  const inMember = await init(spec, ["--manifest-path", "server/Cargo.toml", "deny.toml"]);
  expect(inMember.policy.graph).toEqual({ "all-features": true });
});

test("no policy is overwritten or hidden, but another file can be named", async () => {
  const project = makeProject({ members: [{ name: "member" }], policy: "# ours" });
  const run = async (cwd: string, ...args: string[]) =>
    (await deny(project, ["init", "--frozen", ...args], { cwd })).status;
  expect([await run("."), await run("member"), await run(".", "deny.toml")]).toEqual([64, 64, 64]);
  expect(readFileSync(join(project.directory, "deny.toml"), "utf8")).toBe("# ours");
  expect([await run(".", "new/one.toml"), await run(".", "--config", "two.toml")]).toEqual([0, 0]);
  expect(readFileSync(join(project.directory, "new/one.toml"), "utf8")).toContain("[licenses]");
});
