import { existsSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { COMMIT, DEPLOY, GIT_SOURCE, GIT_URL, RUN, type StoreSpec, standardStore, storeOf } from "../../support/vet.ts";
import { startWorld } from "../../support/vet-world.ts";

const code = (lines: number, last = "") => ({
  "src/lib.rs": Array.from({ length: lines }, (_, line) => `// ${line}\n`).join("") + last,
});
const full = (version: string, more = {}) => ({ version, criteria: DEPLOY, ...more });
const JSON_FORMAT = ["--output-format", "json"];

async function setUp(store: StoreSpec, leaf: string | Record<string, string> = "1") {
  const world = await startWorld([
    { name: "leaf", version: "1.0.0", files: code(10) },
    { name: "leaf", version: "1.2.0", files: code(100, "// \u001b[8mhidden \u202e\n") },
    { name: "leaf", version: "2.0.0", files: code(103) },
    { name: "leaf", version: "1.2.0", files: code(100, "// forked\n"), source: GIT_SOURCE },
    { name: "tool", files: code(50) },
  ]);
  return {
    world,
    project: world.project({ root: { dependencies: { leaf }, dev: { tool: "1" } }, files: standardStore(store) }),
  };
}

async function reviewsOf(project: Awaited<ReturnType<typeof setUp>>["project"], command = "suggest") {
  const { suggest } = JSON.parse((await project.vet([command, ...JSON_FORMAT])).stdout);
  return suggest.suggestions.map(({ name, suggested_diff: { from, to } }) => `${name} ${from} ${to}`);
}

test("the smallest review comes first, and may lead down from a later version", async () => {
  const { project } = await setUp({ audits: { audits: { leaf: [full("1.0.0"), full("2.0.0"), full("1.1.9")] } } });
  const { suggest } = JSON.parse((await project.vet(JSON_FORMAT)).stdout);
  expect(Object.keys(suggest.suggest_by_criteria)).toEqual([DEPLOY, `${RUN} (or ${DEPLOY})`]);
  expect(suggest.suggestions[0]).toEqual({
    name: "leaf",
    notable_parents: "app",
    suggested_criteria: [DEPLOY],
    suggested_diff: { from: "2.0.0", to: "1.2.0", diffstat: { insertions: 2, deletions: 4, files_changed: 2 } },
  });
  expect((await project.vet()).stdout).toMatch(
    /deny vet diff leaf 2.0.0 1.2.0 .* app +\+2 -4 in 2 files\n.*deny vet inspect tool 1.0.0/s,
  );
});

test("a small old version is suggested if deltas lead on from it", async () => {
  const { project } = await setUp({ audits: { audits: { leaf: [{ delta: "1.0.0 -> 1.2.0", criteria: DEPLOY }] } } });
  expect(await reviewsOf(project, "check")).toEqual(["leaf null 1.0.0", "tool null 1.0.0"]);
});

test("suggest looks past exemptions, unless they are to be left out", async () => {
  const { project } = await setUp({
    config: { exemptions: { leaf: [full("1.2.0")], tool: [full("1.0.0", { suggest: false })] } },
  });
  expect(await reviewsOf(project)).toEqual(["leaf null 1.2.0"]);
  expect((await project.vet(["suggest"])).status).toBe(0);
});

test("a package from git is reviewed as its release and then the way to its commit", async () => {
  const { project } = await setUp(
    { config: { policy: { leaf: { "audit-as-crates-io": true } }, exemptions: { leaf: [full("0.0.1")] } } },
    { git: GIT_URL },
  );
  expect(await reviewsOf(project)).toEqual([`leaf 1.2.0 1.2.0@git:${COMMIT}`, "tool null 1.0.0", "leaf null 1.2.0"]);
  expect((await project.vet(["diff", "leaf", "1.2.0", `1.2.0@git:${COMMIT}`])).stdout).toContain("+// forked\n");
});

test("sizes are remembered, and a review that cannot be measured is named", async () => {
  const { world, project } = await setUp({});
  void world.fail(/tool.*download/, { status: 404 });
  const { stdout, stderr } = await project.vet(["suggest"]);
  expect(stderr).toContain("cannot measure a review of tool 1.0.0");
  expect(stdout).toContain("lines to review apart from tool");
  world.heal();
  await project.vet(["suggest"]);
  world.requests.length = 0;
  expect(await reviewsOf(project)).toHaveLength(2);
  expect(world.downloads()).toEqual([]);
});

test("diff shows the criteria and the changes, with nothing that a terminal would obey, and certify follows it", async () => {
  const { project } = await setUp({ audits: { audits: { leaf: [full("2.0.0")] } } });
  const { stdout } = await project.vet(["diff", "leaf", "2.0.0", "1.2.0"]);
  expect(stdout).toContain("safe-to-deploy:\n  The crate");
  expect(stdout).toContain(
    "+++ b/src/lib.rs\n@@ -98,6 +98,4 @@\n // 97\n // 98\n // 99\n-// 100\n-// 101\n-// 102\n+// \\u{1b}[8mhidden \\u{202e}\n",
  );
  await project.vet(["certify", "--who", "Ann", "--accept-all"]);
  expect(storeOf(project).audits.audits.leaf[1]).toEqual({ who: "Ann", criteria: DEPLOY, delta: "2.0.0 -> 1.2.0" });
});

test("inspect unpacks a copy from the mirror, which gc removes when it is old", async () => {
  const { project } = await setUp({});
  const [, directory] = /The source is in (.*)/.exec((await project.vet(["inspect", "leaf", "1.0.0"])).stdout);
  expect(readFileSync(join(directory, "src/lib.rs"), "utf8")).toBe(code(10)["src/lib.rs"]);
  await project.vet(["gc", "--max-package-age-days", "100000"]);
  expect(existsSync(directory)).toBe(true);
  await project.vet(["gc", "--max-package-age-days", "0", "--current-time", "2200-01-01T00:00:00Z"]);
  expect(existsSync(directory)).toBe(false);
  expect((await project.vet(["inspect", "leaf", "7.0.0"])).stderr).toContain("no version 7.0.0 of leaf");
});

test.each([1, 2])("gc follows no link that stands %i above an unpacked copy", async (levels) => {
  const { project } = await setUp({});
  const [, directory] = /The source is in (.*)/.exec((await project.vet(["inspect", "leaf", "1.0.0"])).stdout);
  const folder = levels === 1 ? dirname(directory) : dirname(dirname(directory));
  renameSync(folder, join(project.directory, "mine"));
  symlinkSync(join(project.directory, "mine"), folder, "junction");
  const { stdout } = await project.vet(["gc", "--max-package-age-days", "0", "--current-time", "2200-01-01T00:00:00Z"]);
  expect([stdout, existsSync(directory)]).toEqual([expect.stringContaining("Removed 0"), true]);
});

test("a site is named in place of local files, and stays the choice until the cache is cleaned", async () => {
  const { world, project } = await setUp({});
  const diff = async (...more: string[]) => (await project.vet(["diff", "leaf", "1.0.0", "1.2.0", ...more])).stdout;
  await diff("--mode", "custom_url=https://review.example.invalid/{package}/{version1}..{version2}");
  expect(await diff()).toContain("https://review.example.invalid/leaf/1.0.0..1.2.0\n");
  expect((await project.vet(["inspect", "leaf", "1.0.0", "--mode", "crates.io"])).stdout).toContain(
    `${world.url}/crates/leaf/1.0.0/code`,
  );
  await project.vet(["gc", "--clean"]);
  expect(await diff()).toContain("+++ b/src/lib.rs");
});
