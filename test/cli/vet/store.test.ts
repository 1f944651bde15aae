import { readdirSync, readFileSync, renameSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { makeProject } from "../../support/project.ts";
import { DENY, deny, runProgram } from "../../support/run.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";
import {
  DEPLOY,
  looseStore,
  type StoreSpec,
  standardStore,
  storeOf,
  storeTexts,
  verdictOf,
  vetOffline,
  vettedProject,
} from "../../support/vet.ts";

const passing = { audits: { audits: { leaf: [{ version: "1.2.0", criteria: DEPLOY, notes: 'A "quoted" word.' }] } } };
const withAudit = (entry: object): StoreSpec => ({ audits: { audits: { leaf: [{ criteria: DEPLOY, ...entry }] } } });
const wildcard = (end: string) => ({ leaf: [{ criteria: DEPLOY, "user-id": 1, start: "2030-01-01", end }] });

test.concurrent.each<[StoreSpec, string]>([
  [withAudit({ version: "1.2" }), "'audits.leaf.version' must be a version"],
  [withAudit({ version: "1.2.0", delta: "1.0.0 -> 1.2.0" }), "exactly one of"],
  [withAudit({ version: "1.2.0", note: "" }), "'audits.leaf.note' is not one of"],
  [withAudit({ version: "1.2.0", criteria: "safe-to-deplyo" }), "did you mean 'safe-to-deploy'?"],
  [{ audits: { criteria: { a: { implies: "b" }, b: { implies: "a" } } } }, "implies itself"],
  [{ audits: { criteria: { [DEPLOY]: {} } } }, "is built in"],
  [{ audits: { "wildcard-audits": wildcard("2031-06-16") } }, "more than a year from now"],
  [{ audits: { "wildcard-audits": wildcard("2030-02-30") } }, "must be a date"],
  [{ config: { policy: { app: {}, "app:1.0.0": {} } } }, "overlaps another policy"],
  [{ config: { "cargo-vet": { version: "0.11" } } }, "needs a newer deny"],
  [{ config: { imports: { peer: { url: "https://peer.example.invalid" } } } }, "not in imports.lock yet"],
  [{ lock: { audits: { peer: passing.audits } } }, "no longer imported"],
])("the store %j is refused at its line", async (store, message) => {
  const { status, stderr } = await vetOffline(vettedProject({}, { files: looseStore(store) }));
  expect(status).toBe(255);
  expect(stderr).toContain(message);
  expect(stderr).toMatch(/supply-chain.[a-z.]+:\d+:\d+/);
});

test("a store that lacks a file, or is not there, is an error", async () => {
  const project = vettedProject(passing);
  rmSync(join(project.directory, "supply-chain/imports.lock"));
  expect(await vetOffline(project)).toMatchObject({
    status: 255,
    stderr: expect.stringContaining("has no imports.lock"),
  });
  expect(await vetOffline(makeProject(), ["fmt"])).toMatchObject({
    status: 255,
    stderr: expect.stringContaining("deny vet init"),
  });
});

test("--locked wants the standard layout, which fmt writes once", async () => {
  const project = vettedProject({}, { files: looseStore(passing) });
  expect((await verdictOf(project)).report.error.message).toBe("config.toml is not in the standard layout");
  await vetOffline(project, ["fmt"]);
  const written = () => statSync(join(project.directory, "supply-chain/audits.toml")).mtimeMs;
  const before = written();
  expect((await vetOffline(project, ["fmt"])).stdout).toBe("The store is unchanged.\n");
  expect([written(), (await verdictOf(project)).status]).toEqual([before, 0]);
});

test.concurrent.each([
  ["an older version", (text: string) => text.replace('"0.10"', '"0.8"')],
  ["no version", (text: string) => text.replace(/\[cargo-vet\]\n.*/, "")],
  ["older quotes", (text: string) => text.replace(/'A "quoted" word.'/, '"A \\"quoted\\" word."')],
  ["Windows line ends", (text: string) => text.replaceAll("\n", "\r\n")],
])("a store with %s is checked with a warning, and left alone", async (_, age) => {
  const files = Object.fromEntries(Object.entries(standardStore(passing)).map(([path, text]) => [path, age(text)]));
  const project = vettedProject({}, { files });
  const before = storeTexts(project);
  expect(await verdictOf(project)).toMatchObject({
    crates: ["leaf 1.2.0 audited"],
    stderr: expect.stringContaining("deny vet fmt"),
  });
  expect(storeTexts(project)).toEqual(before);
});

test("policies that an older cargo-vet accepted still apply to its store, with a warning", async () => {
  const config = { "cargo-vet": { version: "0.8" }, policy: { gone: {}, leaf: { criteria: [] } } };
  const { status, stderr } = await verdictOf(vettedProject({}, { files: looseStore({ config }) }));
  expect([status, stderr]).toEqual([0, expect.stringContaining("warning: leaf:1.2.0 needs a policy of its own")]);
});

test("fmt shows a comment that it drops", async () => {
  const project = vettedProject(passing, { files: { "supply-chain/imports.lock": "# Ask Ann.\n" } });
  expect((await vetOffline(project, ["fmt"])).stderr).toMatch(/imports.lock were dropped.*# Ask Ann./s);
  expect((await vetOffline(project, ["fmt"])).stderr).toBe("");
});

test("fmt brings the earliest spellings up to date", async () => {
  const imports = { peer: { url: "u", "criteria-map": [{ ours: DEPLOY, theirs: "good" }] } };
  const unaudited = { leaf: [{ version: "1.2.0", criteria: DEPLOY }] };
  const project = vettedProject({}, { files: looseStore({ config: { "cargo-vet": undefined, imports, unaudited } }) });
  await vetOffline(project, ["fmt"]);
  expect(storeOf(project).config).toEqual({
    "cargo-vet": { version: "0.10" },
    imports: { peer: { url: "u", "criteria-map": { good: DEPLOY } } },
    exemptions: unaudited,
  });
});

test("a misspelt table is never dropped by a rewrite", async () => {
  const project = vettedProject({}, { files: looseStore({ audits: { audit: passing.audits.audits } }) });
  const before = storeTexts(project);
  expect(await vetOffline(project, ["fmt"])).toMatchObject({
    status: 255,
    stderr: expect.stringContaining("'audit' means nothing"),
  });
  expect(storeTexts(project)).toEqual(before);
});

test("runs that write at the same time lose no entry and leave no litter", async () => {
  const project = vettedProject({});
  const versions = ["1.0.0", "1.0.1", "1.0.2", "1.0.3", "1.0.4", "1.0.5"];
  await Promise.all(versions.map((version) => vetOffline(project, ["add-exemption", "leaf", version])));
  expect(storeOf(project).config.exemptions.leaf.map(({ version }) => version)).toEqual(versions);
  expect(readdirSync(join(project.directory, "supply-chain")).sort()).toEqual([
    "audits.toml",
    "config.toml",
    "imports.lock",
  ]);
});

test("the store is found through the workspace's metadata, also from a subfolder, or through --store-path", async () => {
  const project = vettedProject(passing, { workspace: { metadata: { vet: { store: { path: "moved" } } } } });
  renameSync(join(project.directory, "supply-chain"), join(project.directory, "moved"));
  writeFiles(project.directory, standardStore({}));
  expect((await verdictOf(project, [], { cwd: "src" })).status).toBe(0);
  expect((await verdictOf(project, ["--store-path", "supply-chain"])).crates).toEqual([`leaf 1.2.0 misses ${DEPLOY}`]);
});

test("--output-file and --log-file take what would be printed", async () => {
  const project = vettedProject(passing);
  const ran = await vetOffline(project, ["check", "--output-file", "out"]);
  await vetOffline(project, ["--log-file", "log", "--store-path", "nowhere"]);
  const read = (name: string) => readFileSync(join(project.directory, name), "utf8");
  expect([ran.stdout, read("out")]).toEqual(["", "Vetting succeeded: 1 fully audited\n"]);
  expect(read("log")).toContain("there is no store");
});

test.concurrent.each([
  [["chekc"], "did you mean 'check'?"],
  [["diff", "leaf", "1.2", "1.2.0"], "must be a version"],
  [["inspect", "../leaf", "1.2.0"], "the name of a crate"],
  [["--filter-graph", "exclude(nam(x))"], "found 'nam'"],
  [["certify", "leaf", "1.2.0", "--wildcard", "alice"], "no version"],
  [["trust"], "either a crate or --all"],
  [["renew"], "either a crate or --expiring"],
])("%j is a usage error", async (args, message) => {
  expect(await vetOffline(makeProject(), args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test("an argument for Cargo that cannot be honoured is refused", async () => {
  const { status, stderr } = await deny(vettedProject(passing), ["vet", "--frozen", "--cargo-arg=--config=x"]);
  expect([status, stderr]).toEqual([255, expect.stringContaining("cannot pass '--config=x'")]);
});

test.skipIf(process.platform === "win32")("through a link named cargo-vet it is Cargo's subcommand", async () => {
  const link = join(scratch(), "cargo-vet");
  symlinkSync(DENY, link);
  const { stdout } = await runProgram(process.execPath, [link, "vet", "--locked", "--frozen"], vettedProject(passing));
  expect(stdout).toBe("Vetting succeeded: 1 fully audited\n");
});
