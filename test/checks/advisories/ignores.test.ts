import { describe, expect, test } from "vitest";
import { advisoryProject, leakyProject } from "../../support/advisories.ts";
import { crateArchive, indexLine, indexPath, sha256 } from "../../support/project-registry.ts";
import { check } from "../../support/run.ts";

const ID = "RUSTSEC-2020-0001";
const IGNORED = ["note advisory-ignored leaky@1.0.0", "note vulnerability leaky@1.0.0"];
const FAILS = "error vulnerability leaky@1.0.0";

const findingsOf = async (project: Parameters<typeof check>[0]) =>
  (await check(project, ["advisories", "-L", "info"])).findings.sort();
const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString().slice(0, 10);

test.each([`"${ID}"`, `{ id = "${ID}", reason = "not called" }`])("%s turns the finding into a note", async (entry) => {
  expect(await findingsOf(leakyProject([{ package: "leaky" }], `ignore = [${entry}]`))).toEqual(IGNORED);
});

test("an alias does not match, and the real id is suggested", async () => {
  const ran = await check(leakyProject([{ package: "leaky", aliases: ["CVE-2020-1"] }], 'ignore = ["CVE-2020-1"]'), [
    "advisories",
  ]);
  expect(ran.findings.sort()).toEqual([FAILS, "warning advisory-not-detected", "warning unknown-advisory"]);
  expect(ran.diagnostics.find(({ code }) => code === "unknown-advisory")?.notes?.join()).toContain(ID);
});

test("a known id without a finding is only unused, at the configured level", async () => {
  const policy = 'ignore = ["RUSTSEC-2019-9999"]\nunused-ignored-advisory = "deny"';
  expect(await findingsOf(leakyProject([], policy))).toEqual(["error advisory-not-detected"]);
});

test("a withdrawn advisory needs no ignore", async () => {
  const project = leakyProject([{ package: "leaky", withdrawn: "2021-01-01" }], `ignore = ["${ID}"]`);
  expect(await findingsOf(project)).toEqual(["warning advisory-withdrawn leaky@1.0.0"]);
});

test.each([
  [`ignore = [{ id = "${ID}", expiry = "${daysAgo(-1)}" }]`, true],
  [`ignore = [{ id = "${ID}", expiry = "${daysAgo(1)}" }]`, false],
  [`ignore = [{ id = "${ID}", expiry = "P11D" }]`, true],
  [`ignore = [{ id = "${ID}", expiry = "P9DT23H" }]`, false],
  [`ignore = ["${ID}"]\nignore-expiry = "P1W"`, false],
  [`ignore = [{ id = "${ID}", expiry = "P9999999Y" }]\nignore-expiry = "P1W"`, true],
])("for an advisory of ten days ago, %j holds: %s", async (policy, holds) => {
  const findings = await findingsOf(leakyProject([{ package: "leaky", date: daysAgo(10) }], policy));
  expect(findings).toEqual(holds ? IGNORED : [FAILS, "note advisory-ignore-expired leaky@1.0.0"]);
});

describe("allowed dependents", () => {
  const allowing = (allow: string) =>
    leakyProject([{ package: "leaky" }], `ignore = [{ id = "${ID}", allow = [${allow}] }]`, {
      root: { dependencies: { leaky: "1", old: "1" } },
      crates: [{ name: "leaky" }, { name: "old", dependencies: { leaky: "1" } }],
    });

  test("keep the ignore while all are listed", async () => {
    expect(await findingsOf(allowing('"app", { crate = "old@1", reason = "checked" }'))).toEqual(IGNORED);
  });

  test("end it when one is not, and name the entry that matches none", async () => {
    expect(await findingsOf(allowing('"app", "old@2"'))).toEqual([
      FAILS,
      "warning advisory-ignore-allowed-dependent-missing",
      "warning advisory-ignore-disallowed-dependent leaky@1.0.0",
    ]);
  });
});

test.each([
  ['members = ["tool-*"]', true],
  ['kinds = ["dev"]', true],
  ['members = ["core"]', false],
  ['members = ["tool-*"], kinds = ["normal"]', false],
  [`members = ["core"] }, { id = "${ID}", kinds = ["dev"]`, true],
])("for a dev-dependency of tool-a, an ignore with %s holds: %s", async (scope, holds) => {
  const project = advisoryProject([{ package: "leaky" }], {
    members: [{ name: "core" }, { name: "tool-a", dev: { leaky: "1" } }],
    crates: [{ name: "leaky" }],
    policy: `advisories.ignore = [{ id = "${ID}", ${scope} }]`,
  });
  expect(await findingsOf(project)).toEqual(
    holds ? IGNORED : [FAILS, "warning advisory-ignore-out-of-scope leaky@1.0.0"],
  );
});

test.each([
  [{ version: "1.0.1" }, "", true],
  [{ version: "1.0.1", yanked: true }, "", false],
  [{ version: "2.0.0" }, "", false],
  [{ version: "1.0.1" }, 'patched = "allow"', false],
  [{ version: "1.0.1" }, "disable-yank-checking = true", false],
])("with the release %j and %j, an update is asked for: %s", async (release, policy, isAsked) => {
  const index = [{ name: "leaky" }, { name: "leaky", ...release }].map((crate) =>
    indexLine(crate, sha256(crateArchive(crate))),
  );
  const files = { [`registry/index/${indexPath("leaky")}`]: index.join("") };
  const project = leakyProject([{ package: "leaky", patched: [">=1.0.1"] }], `ignore = ["${ID}"]\n${policy}`, {
    files,
  });
  expect(await findingsOf(project)).toEqual(isAsked ? [...IGNORED, "warning patched leaky@1.0.0"] : IGNORED);
});
