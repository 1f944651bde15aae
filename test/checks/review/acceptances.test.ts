import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { crateArchive, sha256 } from "../../support/project-registry.ts";
import { arrival, changedProject, release, review, SCRIPTS, upgrade, withScript } from "../../support/review.ts";
import { check, deny } from "../../support/run.ts";
import { DEPLOY, type StoreSpec, standardStore } from "../../support/vet.ts";

const bad = upgrade(withScript(SCRIPTS.network));
const ERROR = "error build-time-access leaf@1.0.1";
const accepting = (crate: string, more = "") =>
  `[review]\naccept = [{ crate = "${crate}", reason = "read it"${more} }]\n`;
const PASSING = 'licenses.allow = ["MIT"]\n';

describe("an acceptance", () => {
  it("turns the findings about its version into notes with the reason", async () => {
    const ran = await review(changedProject({ ...bad, policy: accepting("leaf@1.0.1") }), ["-L", "info"]);
    expect(ran).toMatchObject({ status: 0, findings: ["note build-time-access leaf@1.0.1"] });
    expect(ran.diagnostics[0].notes).toContain("accepted: read it");
  });

  it.each(["1.0.1+zlib.1.3", "1.0.1-rc.1"])("can be written for %s as the finding says", async (version) => {
    const spec = upgrade({ ...withScript(SCRIPTS.network), version });
    const { diagnostics } = await review(changedProject(spec));
    const entry = /\{ crate.*\}/.exec(diagnostics[0].notes?.at(-1) ?? "");
    expect(await review(changedProject({ ...spec, policy: `review.accept = [${entry}]` }))).toMatchObject({
      status: 0,
      findings: [],
    });
  });

  it("does not cover the next version, and is then stale", async () => {
    const { findings } = await review(changedProject({ ...bad, policy: accepting("leaf@1.0.0") }));
    expect(findings).toEqual([ERROR, "warning unused-acceptance"]);
  });

  it.each([
    '"leaf@1.0.1"',
    '{ crate = "leaf", reason = "x" }',
    '{ crate = "leaf:>=1.0.1", reason = "x" }',
    '{ crate = "leaf@1.0", reason = "x" }',
    '{ crate = "leaf@1.0.1", reason = " " }',
  ])("needs one version and a reason: %s", async (entry) =>
    expect((await review(changedProject({ ...bad, policy: `[review]\naccept = [${entry}]` }))).status).toBe(64),
  );

  it("covers other content of the same version only by its checksum", async () => {
    const swapped = release("leaf", "1.0.0", 400, { files: { x: "" } });
    const spec = { ...arrival("leaf", 400), before: { leaf: "1" }, later: { crates: [swapped] } };
    expect((await review(changedProject({ ...spec, policy: accepting("leaf@1.0.0") }))).status).toBe(32);
    const policy = accepting("leaf@1.0.0", `, checksum = "${sha256(crateArchive(swapped))}"`);
    expect((await review(changedProject({ ...spec, policy }))).status).toBe(0);
  });

  it("does not cover other build metadata of the accepted version", async () => {
    const spec = upgrade({ ...withScript(SCRIPTS.network), version: "1.0.0+b" }, { version: "1.0.0+a" });
    const [earlier, later] = spec.crates.map((crate) => ({ crates: [crate] }));
    const { findings } = await review(changedProject({ ...spec, earlier, later, policy: accepting("leaf@1.0.0+a") }));
    expect(findings).toContain("error build-time-access leaf@1.0.0+b");
  });

  it("is pruned by `deny fix` once its version has left the lockfile", async () => {
    const policy = `${PASSING}[review]\naccept = [\n  { crate = "leaf@1.0.0", reason = "a" },\n  { crate = "leaf@1.0.1", reason = "b" },\n]\n`;
    const project = changedProject({ ...bad, policy });
    expect((await deny(project, ["--frozen", "fix"])).status).toBe(0);
    expect(readFileSync(join(project.directory, "deny.toml"), "utf8")).toBe(policy.replace(/.*1\.0\.0.*\n/, ""));
  });

  it.each([
    [accepting("leaf@1.0.2"), true],
    [accepting("leaf@2.0.0"), true],
    [accepting("leaf@0.9.0"), false],
    [accepting("gone@1.0.2"), false],
    ['[advisories]\nrelease-age = { minimum = "PT1H", ignore = ["leaf@1.0.2"] }', true],
    ['[advisories]\nrelease-age = { minimum = "PT1H", ignore = ["leaf@1.0.1"] }', false],
  ])("is kept by `deny fix` while it is ahead of the lockfile: %j, %s", async (entry, isKept) => {
    const project = changedProject({ ...bad, policy: PASSING + entry });
    const { status, stderr } = await deny(project, ["--frozen", "fix"]);
    const policy = readFileSync(join(project.directory, "deny.toml"), "utf8");
    expect([status, policy.includes("@"), stderr.includes("yet to be made")], stderr).toEqual([0, isKept, isKept]);
  });
});

describe("the vet store", () => {
  const audits = (...leaf: object[]) => ({
    audits: { audits: { leaf: leaf.map((each) => ({ criteria: DEPLOY, ...each })) } },
  });
  const trust = { criteria: DEPLOY, "user-id": 1, start: "2020-01-01", end: "2021-01-01" };
  const published = {
    publisher: { leaf: [{ version: "1.0.1", when: "2020-06-01", "user-id": 1, "user-login": "owner" }] },
  };

  it.each<[string, StoreSpec, number]>([
    ["a full audit", audits({ version: "1.0.1" }), 0],
    ["an audit of this very change", audits({ delta: "1.0.0 -> 1.0.1" }), 0],
    ["an audit of the earlier version", audits({ version: "1.0.0" }), 32],
    ["an audit from a version that nobody has read", audits({ delta: "0.9.0 -> 1.0.1" }), 32],
    ["an audit beside a violation", audits({ version: "1.0.1" }, { violation: "=1.0.1" }), 32],
    ["an exemption", { config: { exemptions: { leaf: [{ version: "1.0.1", criteria: DEPLOY }] } } }, 32],
    ["trust in the publisher", { audits: { trusted: { leaf: [trust] } }, lock: published }, 32],
  ])("decides by %s", async (_, store, status) => {
    expect((await review(changedProject({ ...bad, later: { files: standardStore(store) } }))).status).toBe(status);
  });
});

describe("a change that edits its own [review]", () => {
  const editing = (earlier: string, policy: string) => changedProject({ ...bad, policy, earlier: { policy: earlier } });
  const SELF = "self-accepted leaf@1.0.1";

  it.each([accepting("leaf@1.0.1"), '[review]\nbuild-time-access = "allow"\nself-accepted = "allow"'])(
    "passes with a warning: %s",
    async (policy) => {
      expect(await review(editing("", policy))).toMatchObject({ status: 0, findings: [`warning ${SELF}`] });
    },
  );

  it("fails if the earlier policy says so", async () => {
    const ran = await review(editing('[review]\nself-accepted = "deny"', accepting("leaf@1.0.1")));
    expect(ran).toMatchObject({ status: 32, findings: [`error ${SELF}`] });
  });

  it("is reviewed though it deletes the table, or the whole policy", async () => {
    const project = editing(`${PASSING}[review]`, PASSING);
    expect(await check(project, ["--since=HEAD"])).toMatchObject({ status: 32, findings: [ERROR] });
    rmSync(join(project.directory, "deny.toml"));
    expect((await check(project, ["--since=HEAD"])).findings).toContain(ERROR);
  });
});
