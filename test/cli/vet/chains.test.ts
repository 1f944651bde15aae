import { expect, test } from "vitest";
import {
  COMMIT,
  DEPLOY,
  GIT_SOURCE,
  GIT_URL,
  RUN,
  type StoreSpec,
  verdictOf,
  vetOffline,
  vettedProject,
} from "../../support/vet.ts";

const full = (version: string, criteria: unknown = DEPLOY) => ({ version, criteria });
const delta = (versions: string, criteria: unknown = DEPLOY) => ({ delta: versions, criteria });
const audited = (...leaf: object[]): StoreSpec => ({ audits: { audits: { leaf } } });
const exempted = (...leaf: object[]): StoreSpec => ({ config: { exemptions: { leaf } } });
const imported = (file: object): StoreSpec => ({
  config: { imports: { peer: { url: "https://peer.example.invalid/audits.toml" } } },
  lock: { audits: { peer: { audits: {}, ...file } } },
});
const published = (by: object) => ({ publisher: { leaf: [{ version: "1.2.0", when: "2030-03-01", ...by }] } });
const byAlice = published({ "user-id": 1, "user-login": "alice" });
const period = (start: string, end: string, who: object = { "user-id": 1 }) => ({
  leaf: [{ criteria: DEPLOY, start, end, ...who }],
});
const year = period("2030-01-01", "2031-01-01");
const workflow = { "trusted-publisher": "github:example/leaf" };
const MISSES = `misses ${DEPLOY}`;

test.concurrent.each<[string, StoreSpec, string]>([
  ["nothing", {}, MISSES],
  ["a full audit", audited(full("1.2.0")), "audited"],
  ["an audit of another version", audited(full("1.2.1")), MISSES],
  ["an audit for a weaker criterion", audited(full("1.2.0", RUN)), MISSES],
  ["deltas up and down", audited(full("1.0.0"), delta("1.0.0 -> 2.0.0"), delta("2.0.0 -> 1.2.0")), "audited"],
  ["a delta in the wrong direction", audited(full("1.0.0"), delta("1.2.0 -> 1.0.0")), MISSES],
  ["deltas in a circle", audited(delta("1.0.0 -> 1.2.0"), delta("1.2.0 -> 1.0.0")), MISSES],
  ["one weak link", audited(full("1.0.0"), delta("1.0.0 -> 1.1.0", RUN), delta("1.1.0 -> 1.2.0")), MISSES],
  ["an exemption", exempted(full("1.2.0")), "exempted"],
  ["a delta from an exemption", { ...exempted(full("1.0.0")), ...audited(delta("1.0.0 -> 1.2.0")) }, "partly"],
  ["an audit beside an exemption", { ...exempted(full("1.2.0")), ...audited(full("1.2.0")) }, "audited"],
  ["an imported audit", imported({ audits: { leaf: [full("1.2.0")] } }), "audited"],
  ["a wildcard audit", { audits: { "wildcard-audits": year }, lock: byAlice }, "audited"],
  ["a wildcard audit without a record of the publisher", { audits: { "wildcard-audits": year } }, MISSES],
  [
    "a period that starts on the day",
    { audits: { trusted: period("2030-03-01", "2030-03-02") }, lock: byAlice },
    "audited",
  ],
  ["a period that ends on the day", { audits: { trusted: period("2030-01-01", "2030-03-01") }, lock: byAlice }, MISSES],
  ["trust in another publisher", { audits: { trusted: year }, lock: published(workflow) }, MISSES],
  [
    "trust in a workflow",
    { audits: { trusted: period("2030-01-01", "2031-01-01", workflow) }, lock: published(workflow) },
    "audited",
  ],
  [
    "the trust of an imported project",
    { ...imported({}), lock: { ...imported({ trusted: year }).lock, ...byAlice } },
    MISSES,
  ],
  [
    "a criterion that implies the required one",
    { audits: { criteria: { a: { implies: "b" }, b: { implies: DEPLOY } }, audits: { leaf: [full("1.2.0", "a")] } } },
    "audited",
  ],
])("with %s", async (_, store, outcome) => {
  const { crates, status } = await verdictOf(vettedProject(store));
  expect(crates).toEqual([`leaf 1.2.0 ${outcome}`]);
  expect(status).toBe(outcome === MISSES ? 255 : 0);
});

test("a package from git needs a chain to its commit", async () => {
  const verdict = async (...leaf: object[]) => {
    const store = { config: { policy: { leaf: { "audit-as-crates-io": true } } }, ...audited(...leaf) };
    const crates = [{ name: "leaf", version: "1.2.0", source: GIT_SOURCE }];
    return (await verdictOf(vettedProject(store, { root: { dependencies: { leaf: { git: GIT_URL } } }, crates })))
      .crates;
  };
  expect(await verdict(full("1.2.0"))).toEqual([`leaf 1.2.0@git:${COMMIT} ${MISSES}`]);
  expect(await verdict(full("1.2.0"), delta(`1.2.0 -> 1.2.0@git:${COMMIT}`))).toEqual([
    `leaf 1.2.0@git:${COMMIT} audited`,
  ]);
});

test.concurrent.each<[string, StoreSpec, string]>([
  ["an audit in range", audited({ violation: "1.2", criteria: DEPLOY }, full("1.2.0")), "fail (violation)"],
  [
    "a version that is not in use",
    audited({ violation: "<1", criteria: DEPLOY }, full("1.2.0"), delta("0.1.0 -> 3.0.0")),
    "fail (violation)",
  ],
  ["a stronger audit", audited({ violation: "*", criteria: RUN }, full("1.2.0")), "fail (violation)"],
  [
    "only a weaker audit in range",
    audited({ violation: "<1", criteria: DEPLOY }, full("0.1.0", RUN), full("1.2.0")),
    "success",
  ],
  ["an audit out of range", audited({ violation: "2", criteria: DEPLOY }, full("1.2.0")), "success"],
])("a violation and %s", async (_, store, conclusion) => {
  expect((await verdictOf(vettedProject(store))).report.conclusion).toBe(conclusion);
});

test("a conflict names both entries and where they come from", async () => {
  const store = imported({ audits: { leaf: [{ violation: "*", criteria: DEPLOY, notes: "Steals \u001b[2Jkeys." }] } });
  const project = vettedProject({ ...store, config: { ...store.config, ...exempted(full("1.2.0")).config } });
  const nothing = { version: null, delta: null, importable: null };
  expect((await verdictOf(project)).report.violations).toEqual({
    "leaf:1.2.0": [
      {
        UnauditedConflict: {
          violation_source: "peer",
          violation: { ...nothing, criteria: DEPLOY, violation: "*", notes: "Steals \u001b[2Jkeys." },
          exemptions: { version: "1.2.0", criteria: DEPLOY, notes: null },
        },
      },
    ],
  });
  const { stdout, status } = await vetOffline(project);
  expect(status).toBe(255);
  expect(stdout).toContain(
    "conflicts with the violation of * (safe-to-deploy, imported from peer)\n      Steals \\u{1b}[2Jkeys.",
  );
});

test("a violation that trust in the publisher gets past is a warning", async () => {
  const audits = { trusted: year, audits: { leaf: [{ violation: "=1.2.0", criteria: DEPLOY }] } };
  const { status, stderr } = await verdictOf(vettedProject({ audits, lock: byAlice }));
  expect(status).toBe(0);
  expect(stderr).toContain("has recorded a violation against it");
});

test("explain-audit lists the chain, or the versions that are vetted", async () => {
  const project = vettedProject({ ...exempted(full("1.0.0")), ...audited({ ...delta("1.0.0 -> 1.2.0"), who: "Ann" }) });
  expect((await vetOffline(project, ["explain-audit", "leaf"])).stdout).toBe(
    "leaf 1.2.0 is safe-to-deploy, by\n  1. exemption of 1.0.0\n  2. delta audit 1.0.0 -> 1.2.0 by Ann\n",
  );
  expect((await vetOffline(project, ["explain-audit", "leaf", "2.0.0", RUN])).stdout).toBe(
    "leaf 2.0.0 is not vetted as safe-to-run\n  versions that are: 1.0.0, 1.2.0\n",
  );
});
