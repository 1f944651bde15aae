import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "smol-toml";
import { expect, test } from "vitest";
import { makeProject } from "../../support/project.ts";
import { check, deny } from "../../support/run.ts";
import { appWith, checkLicenses } from "./support.ts";

test("an allowed license passes in silence, with a help at the debug level", async () => {
  const project = appWith([{ name: "either", license: "GPL-3.0-only/MIT" }]);
  expect(await check(project, ["licenses"])).toMatchObject({ status: 0, findings: [] });
  const { findings } = await check(project, ["licenses", "-L", "debug"]);
  expect(findings).toEqual(["help accepted app@1.0.0", "help accepted either@1.0.0"]);
});

test("a rejection points at each refused term and says what to allow", async () => {
  const { status, findings, diagnostics } = await checkLicenses([{ name: "both", license: "MIT AND (ISC OR Zlib)" }]);
  expect([status, findings]).toEqual([4, ["error rejected both@1.0.0"]]);
  expect(diagnostics[0].labels?.map(({ span }) => span)).toEqual(["ISC", "Zlib"]);
  expect(diagnostics[0].notes?.join()).toContain('{ crate = "both", allow = ["ISC"] }');
});

test("a near miss is explained", async () => {
  const { diagnostics } = await checkLicenses([{ name: "gnu", license: "GPL-3.0-only" }], 'allow = ["MIT", "GPL-3.0"]');
  expect(diagnostics.flatMap(({ notes }) => notes)).toContain("allowing GPL-3.0 does not allow GPL-3.0-only");
});

test("only the first exception that matches a crate counts, and for that crate alone", async () => {
  const { findings } = await checkLicenses(
    ["a", "b", "c"].map((name) => ({ name, license: "ISC" })),
    `allow = ["MIT"]
    exceptions = [{ crate = "a", allow = ["isc"] }, { crate = "b", allow = ["Zlib"] }, { crate = "b", allow = ["ISC"] }]`,
  );
  expect(findings.toSorted()).toEqual([
    "error rejected b@1.0.0",
    "error rejected c@1.0.0",
    "warning license-exception-not-encountered",
    "warning license-exception-not-encountered",
  ]);
});

test("both sides of an OR use their allowance, unless an exception takes the credit", async () => {
  const { status, diagnostics } = await checkLicenses(
    [{ name: "a", license: "MIT OR ISC OR Zlib" }],
    `allow = ["MIT", "ISC", "Zlib"]
    exceptions = [{ crate = "a", allow = ["Zlib"] }]
    unused-allowed-license = "deny"`,
  );
  expect(status).toBe(4);
  expect(diagnostics).toMatchObject([
    { code: "license-not-encountered", severity: "error", labels: [{ span: "Zlib" }] },
  ]);
});

test.each([
  ["", ["builder"]],
  ["include-dev = true", ["builder", "tester"]],
  ["include-build = false", []],
  ["include-dev = true\ninclude-build = false", ["tester"]],
])("with %j the refused crates are %j", async (keys, names) => {
  const project = makeProject({
    root: { dev: { tester: "1" }, build: { builder: "1" } },
    crates: ["tester", "builder"].map((name) => ({ name, license: "ISC" })),
    policy: `[licenses]\nallow = ["MIT"]\n${keys}`,
  });
  expect((await check(project, ["licenses"])).findings).toEqual(names.map((name) => `error rejected ${name}@1.0.0`));
});

test("private crates are skipped on request, but not their dependencies", async () => {
  const run = (ignore: boolean) => {
    const project = makeProject({
      members: [
        { name: "closed", license: "ISC", package: { publish: false }, dependencies: { dep: "1" } },
        { name: "inhouse", license: "ISC", package: { publish: ["corp"] } },
        { name: "open", license: "ISC", dependencies: { ours: { git: "https://git.example/ours.git" } } },
      ],
      crates: [
        { name: "dep", license: "ISC" },
        { name: "ours", license: "ISC", source: `git+https://git.example/ours.git#${"a".repeat(40)}` },
      ],
      policy: `[licenses.private]\nignore = ${ignore}\nregistries = ["corp"]\nignore-sources = ["https://git.example/ours/"]`,
    });
    return check(project, ["licenses", "-L", "info"]);
  };
  expect((await run(true)).findings.toSorted()).toEqual([
    "error rejected dep@1.0.0",
    "error rejected open@1.0.0",
    ...["closed", "inhouse", "ours"].map((name) => `note skipped-private-workspace-crate ${name}@1.0.0`),
  ]);
  expect((await run(false)).findings.filter((line) => line.startsWith("error rejected"))).toHaveLength(5);
});

test("on request, deny fix settles rejections with the narrowest exceptions and drops unused entries", async () => {
  const project = appWith([{ name: "dep", license: "MIT AND (ISC OR Zlib)" }], 'allow = ["MIT", "0BSD"]');
  await deny(project, ["fix", "licenses", "--frozen", "--loosen", "rejected"]);
  expect(parse(readFileSync(join(project.directory, "deny.toml"), "utf8"))).toEqual({
    licenses: { allow: ["MIT"], exceptions: [{ crate: "dep", allow: ["ISC"] }] },
  });
});

test.each([
  ["corp/", 0],
  ["corp.git/", 4],
])("ignoring the sparse index /corp gives a crate from /%s the exit code %i", async (path, status) => {
  const source = `sparse+https://index.example/${path}`;
  const project = makeProject({
    root: { dependencies: { lamp: { version: "1", "registry-index": source } } },
    crates: [{ name: "lamp", license: "Zlib", source }],
    policy: '[licenses]\nallow = ["MIT"]\nprivate = { ignore = true, ignore-sources = ["https://index.example/corp"] }',
  });
  expect(await check(project, ["licenses"])).toMatchObject({ status });
});
