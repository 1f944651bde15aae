import { cpSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, it } from "vitest";
import { exampleProject, ROOT } from "../support/example.ts";
import { makeProject } from "../support/project.ts";
import { runProgram } from "../support/run.ts";
import { writeFiles } from "../support/scratch.ts";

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
