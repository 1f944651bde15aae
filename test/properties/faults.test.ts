import {
  appendFileSync,
  lstatSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { databaseFiles } from "../support/advisories.ts";
import { makeRepository, serveGit } from "../support/git-server.ts";
import { type Fault, LOGIN_PAGE } from "../support/http-server.ts";
import { filesBelow } from "../support/machine.ts";
import { makeProject, type TestProject } from "../support/project.ts";
import { type Dice, dice, seeds } from "../support/random.ts";
import { randomVettedCase, specOf } from "../support/random-project.ts";
import { deny, withDiagnostics } from "../support/run.ts";
import { scratch } from "../support/scratch.ts";
import { DEPLOY, standardStore } from "../support/vet.ts";
import { ALICE, BOB, startWorld } from "../support/vet-world.ts";

/** With any one input unreadable, cut short or missing, a command gives the right result or fails. */

const FILE_FAULTS_PER_SEED = 16;
const REQUEST_FAULTS_PER_SEED = 6;

type Tool = "check" | "audit" | "vet";

/** The reasons for which a run fails, or undefined if it gave no verdict. */
async function errorsOf(tool: Tool, project: TestProject, flags: string[]) {
  if (tool === "check") {
    const ran = withDiagnostics(await deny(project, ["--locked", "-f", "json", "check", ...flags]));
    return { ...ran, errors: ran.status === 64 ? undefined : ran.findings.filter((line) => line.startsWith("error")) };
  }
  const args = tool === "audit" ? ["--json", "-D", "warnings"] : ["--locked", "--output-format", "json"];
  const ran = await deny(project, [tool, ...args, ...flags]);
  const { vulnerabilities, warnings = {}, failures = [], error } = JSON.parse(ran.stdout || '{"error":true}');
  const errors = [...(vulnerabilities?.list ?? []), ...Object.values(warnings).flat(), ...failures].map((found) => {
    const { name, version } = found.package ?? found;
    return `${found.advisory?.id} ${name}@${version}`;
  });
  return { ...ran, errors: error ? undefined : errors };
}

type Outcome = Awaited<ReturnType<typeof errorsOf>>;

/** An error may give way only to another, so a loss shows even in a run that also fails for other reasons. */
function expectNoNewPass(right: Outcome, got: Outcome, fault: string) {
  if (process.env.FAULT_LOG) appendFileSync(process.env.FAULT_LOG, `${right.status} ${got.status} ${fault}\n`);
  const context = `${fault}\n${got.stderr.slice(0, 400)}`;
  expect.soft(got.stderr, context).not.toContain("a fault in deny");
  if (right.status !== 0 || !got.errors) expect.soft(got.status, context).not.toBe(0);
  if (got.errors?.every((error) => right.errors?.includes(error)))
    expect.soft(right.errors?.filter((error) => !got.errors?.includes(error)) ?? [], context).toEqual([]);
}

/**
 * No reader can tell a file that people write, cut to what is still TOML, from one that was written so, nor a policy
 * that is gone from one that never was. An audit knows nothing but the lockfile, so for it the same goes for that.
 */
function isAnotherInput(tool: Tool, project: TestProject, path: string, bytes: Buffer | undefined) {
  if (!bytes) return path === join(project.directory, "deny.toml") && !lstatSync(path, { throwIfNoEntry: false });
  const isStatement = path.endsWith(".toml") || (tool === "audit" && path.endsWith("Cargo.lock"));
  if (!path.startsWith(project.directory) || !isStatement) return false;
  try {
    return Boolean(parse(bytes.toString()));
  } catch {
    return false;
  }
}

/** Spoils one file, and gives the way back. Permissions would not stop a test that runs as root. */
function spoil(random: Dice, path: string) {
  const [bytes, { atime, mtimeMs }] = [readFileSync(path), statSync(path)];
  const ends = [0, random.upTo(bytes.length) - 1, bytes.lastIndexOf("\n", random.upTo(bytes.length) - 2) + 1];
  const cuts = ends.map((end) => bytes.subarray(0, end));
  const [kind, apply, left] = random.pick<[string, () => void, Buffer?]>([
    ["missing", () => {}],
    ["a directory", () => mkdirSync(path)],
    ...(process.platform === "win32" ? [] : [["a link to itself", () => symlinkSync(path, path)]]),
    ...cuts.map((cut) => [`cut to ${cut.length} of ${bytes.length} bytes`, () => writeFileSync(path, cut), cut]),
  ]);
  rmSync(path);
  apply();
  const restore = () => {
    rmSync(path, { recursive: true, force: true });
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, bytes);
    utimesSync(path, atime, mtimeMs / 1000);
  };
  return { kind, left, restore };
}

async function spoilFiles(random: Dice, project: TestProject, folders: string[], flags: Record<Tool, string[]>) {
  const run = (tool: Tool) => errorsOf(tool, project, flags[tool]);
  const right = { check: await run("check"), audit: await run("audit"), vet: await run("vet") };
  expect(right.check.errors, right.check.stderr).toBeDefined();
  expect(right.audit.errors, right.audit.stderr).toBeDefined();
  for (let count = 0; count < FILE_FAULTS_PER_SEED; count++) {
    const inputs = filesBelow(random.pick(folders)).filter((path) => !/\.rs$|[\\/](?:hooks|compiled)[\\/]/.test(path));
    const path = random.pick(inputs);
    if (path === undefined) continue;
    const { kind, left, restore } = spoil(random, path);
    for (const tool of ["check", "audit", "vet"] as const) {
      if (isAnotherInput(tool, project, path, left)) continue;
      expectNoNewPass(right[tool], await run(tool), `${tool}: ${path} is ${kind}`);
    }
    restore();
  }
}

async function faultFor(random: Dice, url: string) {
  const whole = await fetch(url);
  const [bytes, headers] = [
    Buffer.from(await whole.arrayBuffer()),
    { "content-type": whole.headers.get("content-type") ?? "" },
  ];
  const ends = [0, random.upTo(bytes.length) - 1, bytes.indexOf("\n") + 1];
  const shorter = ends.map((end) => ({ headers, body: bytes.subarray(0, end) }));
  return random.pick<Fault>([
    "reset",
    "cut",
    { status: 404 },
    { status: 500 },
    { status: 304 },
    LOGIN_PAGE,
    ...shorter,
  ]);
}

const exactly = (path: string) => new RegExp(`^${path.replace(/[.?+]/g, "\\$&")}$`);

/** Every finding is denied, so that there is much to lose. */
function strictCase(seed: number) {
  const given = randomVettedCase(seed);
  Object.assign(given.policy, { advisories: { ...given.policy.advisories, yanked: "deny" } });
  return { ...given, database: makeRepository(databaseFiles(given.workspace.advisories)).directory };
}

test.each(seeds(2))("a spoilt file of workspace %d, its sources or its database makes no pass", async (seed) => {
  const { database, random, ...given } = strictCase(seed);
  const project = makeProject(specOf(given));
  const flags = {
    check: ["--offline", "--advisory-db", database],
    audit: ["--offline", "--db", database],
    vet: ["--offline"],
  };
  const { directory, env } = project;
  await spoilFiles(
    random,
    project,
    [directory, directory, join(database, "crates"), database, env.DENY_CACHE_DIR],
    flags,
  );
});

test.each(seeds(1))("a spoilt answer or download for workspace %d makes no pass", async (seed) => {
  const { database, random, workspace, policy } = strictCase(seed);
  const [registry, git] = [await startWorld(workspace.crates), await serveGit({ db: database })];
  const url = `${git.url}/db`;
  Object.assign(policy.advisories ?? {}, { "db-urls": [url] });
  const project = registry.project(specOf({ workspace, policy }));
  const flags = { check: [], audit: ["--url", url], vet: [] };
  const emptyMachine = () => {
    const home = scratch();
    const env = { CARGO_HOME: join(home, "cargo"), DENY_CACHE_DIR: join(home, "cache"), CARGO_NET_RETRY: "0" };
    return { ...project, env: { ...project.env, ...env } };
  };

  const filled = emptyMachine();
  for (const tool of ["check", "audit", "vet"] as const) {
    for (const { requests } of [registry, git]) requests.length = 0;
    const right = await errorsOf(tool, emptyMachine(), flags[tool]);
    const requests = [registry, git].flatMap((server) =>
      server
        .paths()
        .sort()
        .map((path) => ({ server, path })),
    );
    for (let count = 0; count < REQUEST_FAULTS_PER_SEED && requests.length > 0; count++) {
      const { server, path } = random.pick(requests);
      const fault = await faultFor(random, server.url + path);
      const description = `${tool}: ${path} gives ${JSON.stringify(fault).slice(0, 80)}`;
      const machine = emptyMachine();
      server.fail(exactly(path), fault);
      expectNoNewPass(right, await errorsOf(tool, machine, flags[tool]), description);
      server.heal();
      expectNoNewPass(
        right,
        await errorsOf(tool, machine, [...flags[tool], "--offline"]),
        `offline after ${description}`,
      );
    }
    await errorsOf(tool, filled, flags[tool]);
  }

  const offline = { check: ["--offline"], audit: ["--offline", "--url", url], vet: ["--offline"] };
  await spoilFiles(random, filled, [filled.env.CARGO_HOME, filled.env.DENY_CACHE_DIR], offline);
});

test.each(seeds(3))(
  "a spoilt import or publisher makes no pass of `deny vet` without --locked, seed %d",
  async (seed) => {
    const random = dice(seed);
    const flaw = ["violation", "publisher", "copy"][seed % 3];
    const description = { description: "A crate" };
    const world = await startWorld([
      { name: "leaf", by: flaw === "publisher" ? BOB : ALICE },
      { name: "twig" },
      { name: "copy", package: description },
    ]);
    const entry = { version: "1.0.0", criteria: DEPLOY };
    const audits = { twig: [flaw === "violation" ? { violation: "*", criteria: DEPLOY } : entry] };
    const config = { imports: { peer: { url: world.offer("/peer.toml", { audits }) } }, exemptions: { twig: [entry] } };
    const trusted = { leaf: [{ criteria: DEPLOY, "user-id": ALICE.id, start: "2020-01-01", end: "2031-01-01" }] };
    const local = flaw === "copy" ? "copy" : "own";
    const fresh = () =>
      world.project({
        root: { dependencies: { leaf: "1", twig: "1", [local]: { path: local } } },
        outside: [{ name: local, package: description }],
        files: standardStore({ config, audits: { trusted } }),
      });
    const options = { env: { CARGO_NET_RETRY: "0" } };
    expect((await fresh().vet([], options)).status).toBe(255);
    // An index that lacks a name says that no such crate was published.
    const paths = world
      .paths()
      .filter((path) => path !== "/index/co/py/copy")
      .sort();
    for (let count = 0; count < REQUEST_FAULTS_PER_SEED; count++) {
      const [path, project] = [random.pick(paths), fresh()];
      const fault = await faultFor(random, world.url + path);
      world.fail(exactly(path), fault);
      const { status, stderr } = await project.vet([], options);
      world.heal();
      // As in cargo-vet, these two do not fail the run, but they are not kept quiet either.
      const admits = /cannot tell whether copy is a copy|left out \d+ of the entries/.test(stderr);
      expect
        .soft(admits || status === 255, `${flaw}: ${path} gives ${JSON.stringify(fault).slice(0, 80)}\n${stderr}`)
        .toBe(true);
      expect.soft(stderr).not.toContain("a fault in deny");
    }
  },
);

test("an empty answer in place of an import is no file of audits", async () => {
  const world = await startWorld([]);
  const config = { imports: { peer: { url: world.offer("/peer.toml", "# Audits\n") } } };
  const ran = await world.project({ files: standardStore({ config }) }).vet();
  expect(ran).toMatchObject({ status: 255, stderr: expect.stringContaining("is not a file of audits") });
});
