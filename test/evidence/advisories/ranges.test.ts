import fc from "fast-check";
import { expect, test } from "vitest";
import { isAffected, reachesAbove } from "../../../src/evidence/advisories/ranges.ts";
import { parseRequirement, satisfies } from "../../../src/project/cargo/requirement.ts";
import { parseVersion } from "../../../src/project/cargo/version.ts";

const clearedBy = (requirement: string, version: string) =>
  (["check", "audit"] as const).map(
    (reading) => !isAffected(parseVersion(version), { patched: [requirement], unaffected: [] }, reading),
  );

test.each([
  // The requirement, the version, and whether `check` and `audit` take it for safe.
  [">=1.2.3", "1.2.3", true, true],
  [">=1.2.3", "1.2.2", false, false],
  [">=1.2.3", "1.2.3+build", true, true],
  [">1.2.3", "1.2.3+build", false, false],
  [">=1.2.3", "2.0.0-rc.1", true, true],
  [">=1.2.3", "1.2.3-rc.1", false, false],
  ["<1.0.0", "1.0.0-rc.1", true, true],
  [">=1.0.0, <1.1.0", "1.1.0", false, false],
  ["=1.2", "1.2.5", true, false],
  [">0", "0.0.1", false, true],
  ["^0.2.3", "0.3.0-rc.1", false, false],
  ["^0.2.3", "0.2.4-rc.1", true, true],
  ["^0.0.3", "0.0.4", false, false],
  ["^0", "0.9.0", true, true],
  ["~1", "1.9.0", true, true],
  ["~1.2.3", "1.3.0", false, false],
  ["=0.3.0-rc.2", "0.3.0-rc.1", false, false],
  [">=1.0.0-rc.2", "1.0.0-rc.10", true, true],
  [">=1.0.0-rc9", "1.0.0-rc10", true, false],
  [">=1.0.0-beta.1", "1.0.0-alpha.7", false, false],
  [">=1.2", "1.2.1-rc.1", true, true],
  ["<1.2", "1.2.0-rc.1", true, true],
  ["<1.2", "1.2.5-rc.1", false, false],
])("%s and %s", (requirement, version, byCheck, byAudit) => {
  expect(clearedBy(requirement, version)).toEqual([byCheck, byAudit]);
});

test("with no range at all, every version is affected", () => {
  const none = { patched: [], unaffected: [] };
  expect([isAffected(parseVersion("9.0.0"), none), isAffected(parseVersion("9.0.0"), none, "audit")]).toEqual([
    true,
    true,
  ]);
});

test("for releases and complete bounds, both readings are Cargo's", () => {
  const release = fc.tuple(fc.nat(2), fc.nat(2), fc.nat(2)).map((numbers) => numbers.join("."));
  const operator = fc.constantFrom("=", ">", ">=", "<", "<=", "~", "^");
  const agree = fc.property(operator, release, release, (sign, bound, version) => {
    const byCargo = satisfies(parseVersion(version), parseRequirement(sign + bound));
    expect(clearedBy(sign + bound, version)).toEqual([byCargo, byCargo]);
  });
  fc.assert(agree, { seed: 1, numRuns: 1000 });
});

test("only a later interval is a way forward", () => {
  const ranges = ["<1.0.0", ">=0.5.0, <0.6.0", ">=2.0.0", ">1.0.0"];
  expect(ranges.filter((range) => reachesAbove(parseVersion("1.0.0"), range))).toEqual([">=2.0.0", ">1.0.0"]);
});
