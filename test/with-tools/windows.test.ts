import { copyFileSync, existsSync, linkSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { nodeRuntime } from "../../scripts/executable/runtime.js";
import { CHECK_EXAMPLE, commitAll, exampleProject } from "../support/example.ts";
import { filesBelow } from "../support/machine.ts";
import { CHECK, expectRightResult, makeOnlineCheck } from "../support/online-check.ts";
import { makeProject, projectAt, projectFiles, type TestProject } from "../support/project.ts";
import { cratesOf, deny, withDiagnostics } from "../support/run.ts";
import { scratch, writeFiles } from "../support/scratch.ts";
import { buildExecutable } from "./executable.ts";
import { startWine, windowsPath } from "./wine.ts";

let wine: ReturnType<typeof startWine>;
let executable: string;
const PATIENT = { timeout: 60_000, interval: 50 };

beforeAll(() => {
  executable = join(buildExecutable("win-x64"), "deny-win-x64.exe");
  wine = startWine();
}, 600_000);
afterAll(() => wine?.stop());

const run = (project: TestProject, args: string[], env = {}) => wine.start(executable, args, project, env).ended;
const checkOnline = async (project: TestProject, ...flags: string[]) =>
  withDiagnostics(await run(project, [...CHECK, ...flags]));

/** Keeps files open from another Windows process, as an editor or a virus scanner does, until `release`. */
async function holdOpen(...paths: string[]) {
  const script = `const fs = require("node:fs");
    for (const path of process.argv.slice(2)) fs.openSync(path, "r");
    fs.writeFileSync("holding", "");
    setInterval(() => fs.existsSync("done") && process.exit(), 20);
    setTimeout(process.exit, 100000);`;
  const place = projectAt(scratch({ "hold.cjs": script }));
  const { ended } = wine.start((await nodeRuntime("win-x64")).program, ["hold.cjs", ...paths.map(windowsPath)], place);
  await vi.waitUntil(() => existsSync(join(place.directory, "holding")), PATIENT);
  return () => {
    writeFiles(place.directory, { done: "" });
    return ended;
  };
}

it.each([
  [[...CHECK_EXAMPLE, "--format", "gitlab"]],
  [[...CHECK_EXAMPLE, "--format", "github"]],
  [[...CHECK_EXAMPLE, "--format", "sarif"]],
  [["--frozen", "sbom"]],
  [["--frozen", "list"]],
  [["--frozen", "why", "demo-ssl"]],
  [["audit", "--no-fetch", "--no-yanked", "--db", "advisory-db", "--format", "sarif"]],
])("writes for %j what it does on Linux", async (args) => {
  const project = exampleProject();
  commitAll(project.directory);
  const env = { SOURCE_DATE_EPOCH: "0" };
  const { status, stdout } = await deny(project, args, { env });
  const ran = await run(project, args, env);
  expect(stdout).not.toBe("");
  expect([ran.status, ran.stdout.replaceAll("file:///Z:/", "file:///")], ran.stderr).toEqual([status, stdout]);
});

it("acts as a Cargo subcommand under that name", async () => {
  const link = join(dirname(executable), "cargo-audit.exe");
  if (!existsSync(link)) linkSync(executable, link);
  const { stdout } = await wine.start(link, ["--help"], makeProject()).ended;
  expect(stdout).toMatch(/^Usage: deny audit /);
});

it("fetches in three runs at once, refreshes the database, and then works offline", async () => {
  const { project, registry, database } = await makeOnlineCheck();
  for (const ran of await Promise.all([1, 2, 3].map(() => checkOnline(project)))) {
    expectRightResult(ran);
    expect(ran.logs).toEqual([]);
  }
  database.commit({}, ["crates/leaky"]);
  const asked = () => registry.paths().length;
  expect((await checkOnline(project, "--refresh")).status).toBe(5);
  const before = asked();
  const { findings } = await checkOnline(project, "--offline");
  expect([findings.length, findings.join(), asked()]).toEqual([3, expect.not.stringContaining("leaky"), before]);
  const left = readdirSync(dirname(project.env.CARGO_HOME), { recursive: true, encoding: "utf8" });
  expect(left.filter((path) => /deny-tmp|\.staging|\+\d+\+/.test(path))).toEqual([]);
});

it("waits for the lock of a living run, and takes over that of a killed one", async () => {
  const { project, git: server } = await makeOnlineCheck();
  const claims = () => filesBelow(dirname(project.env.CARGO_HOME)).filter((path) => /\+\d+\+[a-z\d]*$/.test(path));
  const stalled = server.fail(/^\/dependency/, "stall", 1);
  const holder = wine.start(executable, CHECK, project);
  await stalled;
  expect(claims()).not.toEqual([]);
  const waiter = checkOnline(project);
  await sleep(4000);
  expect(server.paths().filter((path) => path.startsWith("/dependency"))).toHaveLength(1);
  holder.child.kill("SIGKILL");
  expectRightResult(await waiter);
  expect(claims()).toEqual([]);
});

it("fails under --since only on what is new, in a checkout with Windows line ends", async () => {
  const dependingOn = (...names: string[]) =>
    projectFiles({
      members: [{ name: "app", dependencies: Object.fromEntries(names.map((name) => [name, "1"])) }],
      crates: [{ name: "old" }, { name: "new" }].filter(({ name }) => names.includes(name)),
      policy: '[bans]\ndeny = ["old", "new"]\n',
    });
  const project = projectAt(scratch(dependingOn("old")));
  const saveAsWindows = (files) => {
    const own = ["Cargo.toml", "Cargo.lock", "deny.toml", "app/Cargo.toml"];
    const converted = own.map((path) => [path, files[path].replaceAll("\n", "\r\n")]);
    writeFiles(project.directory, { ...files, ...Object.fromEntries(converted) });
  };
  commitAll(project.directory);
  const since = async () =>
    withDiagnostics(await run(project, ["--frozen", "--format", "json", "check", "bans", "--since", "HEAD"]));
  saveAsWindows(dependingOn("old"));
  expect(await since()).toMatchObject({ status: 0 });
  saveAsWindows(dependingOn("old", "new"));
  const { status, diagnostics } = await since();
  const added = diagnostics.filter(({ code, old }) => code === "banned" && !old);
  expect([status, added.flatMap(cratesOf)]).toEqual([2, ["new@1.0.0"]]);
});

it.each([false, true])("fixes a policy and keeps its line ends (another program has it open: %s)", async (isOpen) => {
  const policy = '[licenses]\r\nallow = [\r\n  "MIT",\r\n]\r\n[bans]\r\nskip = [\r\n  "gone",\r\n]\r\n';
  const project = makeProject({ policy });
  const path = join(project.directory, "deny.toml");
  const release = isOpen ? await holdOpen(path) : undefined;
  const { status, stderr } = await run(project, ["--frozen", "fix", "bans"]);
  await release?.();
  expect(status, stderr).toBe(0);
  expect(readFileSync(path, "utf8")).toMatch(/^\[licenses\]\r\nallow = \[\r\n {2}"MIT",\r\n\]\r\n/);
  expect(readFileSync(path, "utf8")).not.toMatch(/gone|[^\r]\n/);
  expect(readdirSync(project.directory).filter((name) => name.includes("deny-tmp"))).toEqual([]);
});

it("replaces an advisory that another program has open for a moment", async () => {
  const { project, database } = await makeOnlineCheck();
  expectRightResult(await checkOnline(project));
  const advisories = () => filesBelow(project.env.CARGO_HOME).filter((path) => path.endsWith("RUSTSEC-2020-0001.md"));
  const [advisory] = advisories();
  const changed = readFileSync(advisory, "utf8").replace("Invented problem", "Renamed problem");
  database.commit({ "crates/leaky/RUSTSEC-2020-0001.md": changed });
  const release = await holdOpen(advisory);
  const refreshed = checkOnline(project, "--refresh");
  await vi.waitUntil(() => advisories().length > 1, PATIENT);
  await sleep(600);
  await release();
  expectRightResult(await refreshed);
  expect(readFileSync(advisory, "utf8")).toBe(changed);
});

it("starts a program from PATH, and never one of that name in a checkout that is a drive of its own", async () => {
  const project = makeProject({ policy: "", files: { "Cargo.lock": "version = 4\n" } });
  // This stand-in only refuses Cargo's arguments.
  const standIn = (folder: string) => copyFileSync(join(wine.system, "hostname.exe"), join(folder, "cargo.exe"));
  standIn(project.directory);
  wine.mapDrive("p", project.directory);
  const args = ["--offline", "check", "bans"];
  expect(await run(project, args)).toMatchObject({ status: 64, stderr: expect.not.stringContaining("Cargo reports") });
  const programs = scratch();
  standIn(programs);
  expect((await run(project, args, { WINEPATH: windowsPath(programs) })).stderr).toContain("Cargo reports");
});
