import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtCodeFolder, wrapModule } from "../../../src/base/cache/compiled-code.ts";
import { CHECK_EXAMPLE, exampleProject, ROOT } from "../../support/example.ts";
import { filesBelow } from "../../support/machine.ts";
import { makeProject, type TestProject } from "../../support/project.ts";
import { check, deny } from "../../support/run.ts";

const CHECKS = ["bans", "licenses"];
/** A process that has compiled the bundle before has no use for the compiled code in the cache. */
const OWN_PROCESS = { ownProcess: true };
/** Under a flag of its own V8 refuses the build's code, so the second run keeps code in the cache. */
const KEEPS_CODE = { ...OWN_PROCESS, env: { NODE_OPTIONS: "--max-old-space-size=999" } };

/** A passing project whose cache is full: the compiled code is kept by the second run. */
async function warmProject() {
  const project = makeProject({
    root: {
      dependencies: { lamp: "1", wick: { version: "1", optional: true } },
      features: { default: [], on: ["wick"] },
    },
    crates: [{ name: "lamp" }, { name: "wick" }],
    policy: '[bans]\ndeny = ["wick"]\n[licenses]\nallow = ["MIT"]\n',
  });
  for (let run = 0; run < 2; run++) expect((await check(project, CHECKS, KEEPS_CODE)).status).toBe(0);
  return project;
}

/** Leaves the time of the file as it was, so that only reading it shows the change. */
function editQuietly({ directory }: TestProject, name: string, before: string | RegExp, after: string) {
  const path = join(directory, name);
  const { atime, mtime } = statSync(path);
  writeFileSync(path, readFileSync(path, "utf8").replace(before, after));
  utimesSync(path, atime, mtime);
}

test.each([
  ["Cargo.toml", '"MIT"', '"ISC"', 4],
  ["Cargo.toml", "default = []", 'default = ["on"]', 2],
  ["deny.toml", '"wick"', '"lamp"', 2],
  ["Cargo.lock", /(name = "lamp"\nversion = )"1.0.0"/, '$1"2.0.0"', 64],
  ["Cargo.lock", /checksum = "\w{8}/, 'checksum = "00000000', 64],
])("a change to %s (%s) is seen by the very next run", async (name, before, after, status) => {
  const project = await warmProject();
  editQuietly(project, name, before, after);
  expect((await check(project, CHECKS, KEEPS_CODE)).status).toBe(status);
});

test.each(["human", "json", "sarif"])(
  "the %s output is the same with the cache empty, filled or off",
  async (format) => {
    const project = exampleProject();
    const run = (env = {}) => deny(project, ["--format", format, ...CHECK_EXAMPLE], { ...OWN_PROCESS, env });
    const empty = await run();
    expect(empty.status).toBe(15);
    expect([await run(), await run(), await run({ DENY_NO_CACHE: "1" })]).toEqual([empty, empty, empty]);
  },
);

test("an installation's first twelve runs take the build's code, and the next keeps its own", async () => {
  const project = exampleProject();
  const sizesAfterRun = async () => {
    await deny(project, CHECK_EXAMPLE, OWN_PROCESS);
    const compiled = filesBelow(project.env.DENY_CACHE_DIR).filter((path) => /(?:common|start)-.*\.bin$/.test(path));
    return new Set(compiled.map((path) => statSync(path).size));
  };
  for (let run = 1; run <= 12; run++) expect(await sizesAfterRun()).toEqual(new Set([1024 + 2 * run]));
  expect(Math.min(...(await sizesAfterRun()))).toBeGreaterThan(4096);
});

test("a plain Node.js accepts the code that the build has compiled", () => {
  const dist = join(ROOT, "dist");
  const chunk = readdirSync(dist).find((name) => name.startsWith("common-"));
  const source = wrapModule(readFileSync(join(dist, chunk), "utf8"));
  const probe = `const { readFileSync: read } = require("node:fs");
    console.log(new (require("node:vm").Script)(read(0, "utf8"), { cachedData: read(process.argv[1]) }).cachedDataRejected)`;
  const args = ["-e", probe, join(dist, builtCodeFolder(process), `${chunk}.bin`)];
  expect(execFileSync(process.execPath, args, { input: source, env: {}, encoding: "utf8" })).toBe("false\n");
});

test("the output is the same where V8 refuses the build's code, as under a flag of its own", async () => {
  const run = (env = {}) => deny(exampleProject(), CHECK_EXAMPLE, { ...OWN_PROCESS, env });
  expect(await run(KEEPS_CODE.env)).toEqual(await run());
});

test("each project adds to the compiled code once", async () => {
  const first = await warmProject();
  const second = { ...exampleProject(), env: first.env };
  const compiled = filesBelow(first.env.DENY_CACHE_DIR).filter((path) => path.endsWith(".bin"));
  const inodesAfter = async (project: TestProject) => {
    await check(project, CHECKS, KEEPS_CODE);
    return compiled.map((path) => statSync(path).ino);
  };
  const [before, added] = [await inodesAfter(first), await inodesAfter(second)];
  expect(added).not.toEqual(before);
  expect([await inodesAfter(first), await inodesAfter(second)]).toEqual([added, added]);
});

test("other checks add to the compiled code, but not another path or a run that ends early", async () => {
  const project = await warmProject();
  const [common] = filesBelow(project.env.DENY_CACHE_DIR).filter((path) => /common-.*\.bin$/.test(path));
  const isAddedBy = async (...args: string[]) => {
    const before = readFileSync(common);
    await check(project, args, KEEPS_CODE);
    return !readFileSync(common).equals(before);
  };
  const added = [await isAddedBy("nonsense"), await isAddedBy("sources", "--output-file", "a.txt")];
  expect([...added, await isAddedBy("sources", "--output-file", "b.txt")]).toEqual([false, true, false]);
});

function flipByte(path: string) {
  const bytes = readFileSync(path);
  bytes[bytes.length >> 2] ^= 0xff;
  writeFileSync(path, bytes);
}

test.each([
  ["changed", flipByte],
  ["cut", (path: string) => truncateSync(path, 1000)],
])("compiled code that was %s is made anew", async (_, damage) => {
  const project = await warmProject();
  const holdsCode = (path: string) => path.endsWith(".bin") && statSync(path).size > 4096;
  const compiled = filesBelow(project.env.DENY_CACHE_DIR).filter(holdsCode);
  expect(compiled).not.toEqual([]);
  for (const path of compiled) damage(path);
  const damaged = compiled.map((path) => readFileSync(path));
  expect((await check(project, CHECKS, KEEPS_CODE)).status).toBe(0);
  expect(compiled.filter((path, index) => readFileSync(path).equals(damaged[index]))).toEqual([]);
});
