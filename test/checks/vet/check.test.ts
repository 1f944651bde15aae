import { expect, test } from "vitest";
import { databaseFiles } from "../../support/advisories.ts";
import { makeProject, type ProjectSpec } from "../../support/project.ts";
import { check } from "../../support/run.ts";
import { DEPLOY, looseStore, type StoreSpec, storeTexts, vetOffline, vettedProject } from "../../support/vet.ts";

const entry = { version: "1.2.0", criteria: DEPLOY };
const violation = { violation: "*", criteria: DEPLOY };
const audited = { audits: { audits: { leaf: [entry] } } };
const outside = [{ name: "leaf", version: "1.2.0" }];
const patched = { outside, tables: { patch: { "crates-io": { leaf: { path: "leaf" } } } } };
const trusted = { leaf: [{ criteria: DEPLOY, "user-id": 1, start: "2020-01-01", end: "2021-01-01" }] };
const publisher = { leaf: [{ version: "1.2.0", when: "2020-06-01", "user-id": 1, "user-login": "alice" }] };
const needless = { ...audited, config: { exemptions: { leaf: [entry] } } };

test.concurrent.each<[string, StoreSpec, ProjectSpec, string[]]>([
  ["an audited crate", audited, {}, []],
  ["a crate without audits", {}, {}, ["error unvetted leaf@1.2.0"]],
  ["a conflict", { audits: { audits: { leaf: [entry, violation] } } }, {}, ["error violation-conflict leaf@1.2.0"]],
  [
    "a violation behind trust",
    { audits: { trusted, audits: { leaf: [violation] } }, lock: { publisher } },
    {},
    ["warning violation-overlooked leaf@1.2.0"],
  ],
  ["a patched crate", {}, patched, ["error patched-unvetted leaf@1.2.0"]],
  [
    "a patched crate at a lower level",
    {},
    { ...patched, policy: 'vet.patched = "warn"' },
    ["warning patched-unvetted leaf@1.2.0"],
  ],
  [
    "a patched crate that is decided on",
    { config: { policy: { leaf: { "audit-as-crates-io": false } } } },
    patched,
    [],
  ],
  [
    "a namesake by path",
    audited,
    { outside, root: { dependencies: { leaf: { path: "leaf" } } } },
    ["warning namesake-unvetted leaf@1.2.0"],
  ],
  ["a stray policy", { ...audited, config: { policy: { gone: {} } } }, {}, ["error policy-mismatch"]],
  [
    "a stray policy in an older store",
    { ...audited, config: {} },
    { files: { "supply-chain/config.toml": "[policy.gone]" } },
    ["warning store-layout", "warning policy-mismatch"],
  ],
  [
    "an import that is not locked",
    { ...audited, config: { imports: { peer: { url: "u" } } } },
    {},
    ["error imports-outdated"],
  ],
  [
    "a file laid out by hand",
    audited,
    { files: { "supply-chain/audits.toml": looseStore(audited)["supply-chain/audits.toml"] } },
    ["error store-layout"],
  ],
  [
    "a file laid out by hand, by permission",
    audited,
    {
      policy: 'vet.layout = "warn"',
      files: { "supply-chain/audits.toml": looseStore(audited)["supply-chain/audits.toml"] },
    },
    ["warning store-layout"],
  ],
  [
    "a misspelt key, whatever the level of the layout",
    {},
    {
      policy: 'vet.layout = "allow"',
      files: looseStore({ ...audited, config: { policy: { app: { dev_criteria: DEPLOY } } } }),
    },
    ["error store-layout"],
  ],
  [
    "a key of one's own in an exemption, by permission",
    {},
    {
      policy: 'vet.layout = "allow"',
      files: looseStore({ config: { exemptions: { leaf: [{ ...entry, ticket: 7 }] } } }),
    },
    [],
  ],
  ["a needless exemption", needless, {}, []],
  [
    "a needless exemption, on request",
    needless,
    { policy: 'vet.unused-exemptions = "deny"' },
    ["error unused-exemption"],
  ],
  ["a crate that [graph] leaves out", {}, { policy: 'graph.exclude = ["leaf"]' }, ["error unvetted"]],
])("%s", async (_, store, spec, expected) => {
  const project = vettedProject(store, { policy: "", ...spec });
  const before = storeTexts(project);
  const { findings, status } = await check(project, ["vet"]);
  expect(findings).toEqual(expected);
  expect(status).toBe(expected.some((line) => line.startsWith("error")) ? 16 : 0);
  expect(storeTexts(project)).toEqual(before);
});

test("a key of one's own in an exemption fails `deny vet` only under --locked", async () => {
  const project = vettedProject(
    {},
    { files: looseStore({ config: { exemptions: { leaf: [{ ...entry, ticket: 7 }] } } }) },
  );
  expect(await vetOffline(project)).toMatchObject({ status: 0, stderr: expect.stringContaining("ticket") });
  expect((await vetOffline(project, ["--locked"])).status).toBe(255);
});

test("a plain check includes vet only with a [vet] table", async () => {
  const policy = '[licenses]\nallow = ["MIT"]\n';
  const database = ["--advisory-db", "db"];
  const files = Object.fromEntries(Object.entries(databaseFiles([])).map(([path, text]) => [`db/${path}`, text]));
  const codes = async (text: string) => (await check(vettedProject({}, { policy: text, files }), database)).findings;
  expect(await codes(policy)).not.toContain("error unvetted leaf@1.2.0");
  expect(await codes(`${policy}[vet]`)).toContain("error unvetted leaf@1.2.0");
});

test("an unvetted crate's remedy starts from the nearest vetted version", async () => {
  const leaf = ["0.9.0", "1.1.0", "2.0.0"].map((version) => ({ version, criteria: DEPLOY }));
  expect((await check(vettedProject({ audits: { audits: { leaf } } }), ["vet"])).stderr).toContain(
    "deny vet diff leaf 1.1.0 1.2.0",
  );
});

test("without a store the run cannot be completed", async () => {
  const { status, stderr } = await check(makeProject({ policy: 'vet.store-path = "audits"' }), ["vet"]);
  expect([status, stderr]).toEqual([64, expect.stringMatching(/no store of audits at .*audits/)]);
});
