import { cpSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, it } from "vitest";
import { leakyProject } from "../support/advisories.ts";
import { exampleProject, ROOT } from "../support/example.ts";
import { GHSA, recordFiles } from "../support/osv.ts";
import { makeProject } from "../support/project.ts";
import { runProgram } from "../support/run.ts";
import { scratch, writeFiles } from "../support/scratch.ts";
import { stallingProject } from "../support/stalling.ts";

const { check, DenyError, loadGraph } = createRequire(import.meta.url)("deny");

const optionsFor = ({ directory, env }) => ({ cwd: directory, env, offline: true, locked: true });

/** The example workspace, with the built package installed in it. */
function consumer() {
  const project = exampleProject();
  for (const part of ["package.json", "dist"]) {
    cpSync(join(ROOT, part), join(project.directory, "node_modules/deny", part), { recursive: true });
  }
  cpSync(join(ROOT, "examples"), project.directory, { recursive: true });
  return project;
}

it("runs the documented example, and prints nothing of its own", async () => {
  const { status, stdout, stderr } = await runProgram(process.execPath, ["list-errors.mjs"], consumer());
  const page = readFileSync(join(ROOT, "docs/library.md"), "utf8");
  expect({ status, stderr }).toEqual({ status: 15, stderr: "" });
  expect(page).toContain(readFileSync(join(ROOT, "examples/list-errors.mjs"), "utf8"));
  expect(page).toContain(`\`\`\`text\n${stdout}\`\`\``);
});

it("ships types that stand alone, accept the example and refuse a mistake", async () => {
  const project = consumer();
  writeFiles(project.directory, {
    "right.mts":
      'import { check, type Crate, DenyError } from "deny";\nexport const all: [readonly Crate[], Error] = [(await check()).graph.crates, new DenyError("", [])];',
    "wrong.mts": 'import { check } from "deny";\nawait check({ checks: ["licences"] });',
  });
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  const args = [tsc, "--noEmit", "--strict", "--module", "nodenext", "right.mts", "wrong.mts"];
  const { stdout } = await runProgram(process.execPath, args, project);
  expect(stdout.trim().split("\n")).toEqual([expect.stringMatching(/^wrong.mts\(2,.*licences/)]);
});

it("gives the graph as plain data, under the requested features", async () => {
  const options = optionsFor(exampleProject());
  const graph = await loadGraph(options);
  const ssl = graph.crates.find(({ name }) => name === "demo-ssl");
  expect(JSON.parse(JSON.stringify(graph))).toStrictEqual(graph);
  expect(graph.crates.find(({ name }) => name === "demo-http")).toMatchObject({
    features: ["tls"],
    dependencies: expect.arrayContaining([{ id: ssl.id, kind: "normal" }]),
  });
  expect((await loadGraph({ ...options, noDefaultFeatures: true })).crates).not.toContainEqual(ssl);
});

it("sees a change between two calls in one process", async () => {
  const project = makeProject({ policy: '[bans]\ndeny = ["app"]' });
  const options = { ...optionsFor(project), checks: ["bans"] };
  expect(await check(options)).toMatchObject({
    ok: false,
    exitCode: 2,
    diagnostics: [
      { code: "banned", crates: [{ name: "app" }], labels: [{ line: 2, text: expect.stringContaining("app") }] },
    ],
  });
  writeFiles(project.directory, { "deny.toml": "" });
  expect(await check(options)).toMatchObject({ ok: true, exitCode: 0, diagnostics: [] });
});

it("rejects with every error of a bad policy", async () => {
  const error = await check(optionsFor(makeProject({ policy: "[bans]\nwildcards = 1\nhighlight = 2" }))).catch(
    (e) => e,
  );
  expect(error).toBeInstanceOf(DenyError);
  expect(error.diagnostics.map(({ labels }) => labels[0].line)).toEqual([2, 3]);
});

it("rejects when there is no workspace, or no such check", async () => {
  const options = optionsFor(makeProject());
  await expect(loadGraph({ ...options, manifestPath: "missing/Cargo.toml" })).rejects.toBeInstanceOf(DenyError);
  await expect(check({ ...options, checks: ["licences"] })).rejects.toThrow("not one of the checks");
});

it.each([
  [{ all_features: true }, "'all_features' is not an option; did you mean 'allFeatures'?"],
  [{ frozen: undefined }, "'frozen' is not an option"],
  [{ excludeDev: "false" }, "'excludeDev' must be true or false"],
  [{ features: "tls" }, "'features' must be an array of strings"],
  [{ checks: [1] }, "'checks' must be an array of strings"],
  [{ env: new Map() }, "'env' must be an object"],
  [{ config: null }, "'config' must be a string"],
  ["path/to/workspace", "the options must be an object"],
  [Promise.resolve({}), "the options must be an object"],
])("refuses the options %j", async (options, message) => {
  for (const call of [check, loadGraph])
    await expect(call(options)).rejects.toMatchObject({ name: "TypeError", message: expect.stringContaining(message) });
});

it("takes one object of options for both functions, and undefined for any of them", async () => {
  const options = { ...optionsFor(makeProject({ policy: "" })), checks: ["bans"], config: undefined };
  options.env = Object.assign(Object.create(null), options.env);
  expect((await check(options)).graph).toEqual(await loadGraph(options));
});

it("rejects each call that stalls, and does not let the host end", async () => {
  const { project, env } = await stallingProject();
  const script = `const { check } = require(${JSON.stringify(ROOT)});
    const call = () => check({ checks: ["bans"] }).catch((error) => console.log(error.name));
    Promise.all([call(), call()]).then(call).then(() => console.log(process.listenerCount("beforeExit")));`;
  const { stdout } = await runProgram(process.execPath, ["-e", script], project, { env });
  expect(stdout).toBe(`${"DenyError\n".repeat(3)}0\n`);
});

it("rejects a call that stalls in a host which stays busy", async () => {
  const { project, env } = await stallingProject();
  const script = `const { check } = require(${JSON.stringify(ROOT)});
    const [busy, later] = [setInterval(() => {}, 1000).ref(), setTimeout];
    globalThis.setTimeout = (run, delay) => later(run, delay === 30 * 60_000 ? 300 : delay);
    check({ checks: ["bans"] }).catch((error) => console.log(error.message)).then(() => clearInterval(busy));`;
  const { stdout } = await runProgram(process.execPath, ["-e", script], project, { env });
  expect(stdout).toContain("no progress");
});

it("says what the verdict covers", async () => {
  const project = makeProject({ root: {}, members: [{ name: "server" }] });
  const { coverage } = await check({ ...optionsFor(project), checks: ["bans"] });
  expect(coverage.members).toEqual({ checked: 1, total: 2, leftOut: ["server"], add: ["--workspace"], drop: [] });
});

it("reads OSV records, and gives a finding's other ids", async () => {
  const advisoryDatabases = [scratch(recordFiles([{ aliases: ["CVE-2021-0001"] }]))];
  const { diagnostics } = await check({ ...optionsFor(leakyProject([])), checks: ["advisories"], advisoryDatabases });
  expect(diagnostics).toMatchObject([{ code: "vulnerability", advisory: GHSA, advisoryAliases: ["CVE-2021-0001"] }]);
});
