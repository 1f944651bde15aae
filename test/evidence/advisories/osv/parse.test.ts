import semver from "semver";
import { expect, test } from "vitest";
import { Failure } from "../../../../src/base/failure.ts";
import { describeSeverity, isMalware } from "../../../../src/evidence/advisories/advisory.ts";
import { parseOsvRecord } from "../../../../src/evidence/advisories/osv/parse.ts";
import { isAffected } from "../../../../src/evidence/advisories/ranges.ts";
import { parseVersion } from "../../../../src/project/cargo/version.ts";
import { CVSS } from "../../../support/advisories.ts";
import { osvRecord, type RecordSpec } from "../../../support/osv.ts";
import { dice, seeds } from "../../../support/random.ts";

const parse = (record: unknown) => parseOsvRecord({ path: "a.json", text: JSON.stringify(record) }).advisories;
const advisoryOf = (spec: RecordSpec) => parse(osvRecord(spec))[0];

/** The schema's `IsVulnerable`, line by line, on another implementation of the order of versions. */
function isVulnerable(name: string, version: string, record) {
  const versionIn = (event) => Object.values<string>(event)[0];
  const order = (a: string, b: string) =>
    a === "0" || b === "0" ? Number(b === "0") - Number(a === "0") : semver.compare(a, b);
  const beforeLimits = ({ events }) =>
    !events.some(({ limit }) => limit) ||
    events.some(({ limit }) => limit && (limit.includes("*") || order(version, limit) < 0));
  const inRange = ({ events }) => {
    let vulnerable = false;
    for (const event of events.filter(({ limit }) => !limit).sort((a, b) => order(versionIn(a), versionIn(b)))) {
      if (event.introduced && order(version, event.introduced) >= 0) vulnerable = true;
      else if (event.fixed && order(version, event.fixed) >= 0) vulnerable = false;
      else if (event.last_affected && order(version, event.last_affected) > 0) vulnerable = false;
    }
    return vulnerable;
  };
  return record.affected.some(
    (affected) =>
      affected.package.ecosystem === "crates.io" &&
      affected.package.name === name &&
      (affected.versions.some((each) => order(version, each) === 0) ||
        affected.ranges.some((range) => beforeLimits(range) && inRange(range))),
  );
}

test("matching agrees with the schema's algorithm", () => {
  const bounds = [
    "0.0.0",
    "0.1.0",
    "1.0.0-alpha",
    "1.0.0-rc.2",
    "1.0.0-rc.10",
    "1.0.0-rc9",
    "1.0.0",
    "1.0.0+b",
    "1.0.1",
    "2.0.0",
  ];
  const probes = [...bounds, "0.0.0-a", "0.5.0", "1.0.0-beta", "1.0.0-rc10", "1.0.1-0", "1.5.0", "3.0.0"];
  const verdicts = new Set<boolean>();
  for (const seed of seeds(600)) {
    const { pick, upTo, some, chance } = dice(seed);
    const times = <T>(count: number, make: () => T) => Array.from({ length: count }, make);
    const range = () => {
      const closing = pick(["fixed", "last_affected"]);
      const events: object[] = times(upTo(6) - 1, () => ({
        [pick(["introduced", closing, closing, "limit"])]: pick(bounds),
      }));
      events.splice(upTo(events.length + 1) - 1, 0, { introduced: chance(0.4) ? "0" : pick(bounds) });
      return { type: pick(["SEMVER", "ECOSYSTEM"]), events: chance(0.1) ? [...events, { limit: "*" }] : events };
    };
    const affected = times(upTo(3), () => ({
      package: { ecosystem: chance(0.9) ? "crates.io" : "npm", name: pick(["a", "a", "b"]) },
      ranges: times(upTo(3) - 1, range),
      versions: some(bounds, 0.05),
    }));
    const record = { id: "X-1", affected };
    const safe = parse(record).find((advisory) => advisory.package === "a")?.versions;
    const expected = probes.filter((version) => isVulnerable("a", version, record));
    for (const reading of ["check", "audit"] as const) {
      const found = probes.filter((version) => safe && isAffected(parseVersion(version), safe, reading));
      expect(found, `seed ${seed}`).toEqual(expected);
    }
    verdicts.add(expected.length > 0);
  }
  expect(verdicts).toContain(true);
});

const closedBy = (range: string) => ({ database_specific: { last_known_affected_version_range: range } });

test.each<[RecordSpec, string[], string[]]>([
  [{ events: [{ introduced: "0.16" }, { fixed: "v0.35" }] }, [">=0.35.0"], ["<0.16.0"]],
  [{ events: [{ introduced: "0" }, { last_affected: "1.2.3" }] }, [], [">1.2.3"]],
  [{ events: [{ introduced: "0" }], entry: closedBy("< 0.3") }, [], [">=0.3.0"]],
  [{ events: [{ introduced: "0" }], entry: closedBy("<= 0.3.1") }, [], [">0.3.1"]],
  [{ entry: closedBy("<= 1.0.0") }, [">=2.0.0"], []],
  [{ entry: { ranges: null, versions: ["0.20"] } }, [], ["<0.20.0", ">0.20.0"]],
  [
    { entry: { ranges: [{ type: "GIT", events: [{ introduced: "abc" }] }], versions: ["1.0.0"] } },
    [],
    ["<1.0.0", ">1.0.0"],
  ],
  [{ entry: { versions: ["nightly"] } }, [">=2.0.0"], []],
])("%j is patched in %j, and spares %j", (spec, patched, unaffected) => {
  expect(advisoryOf(spec).versions).toEqual({ patched, unaffected, areIntervals: true });
});

test.each<RecordSpec>([
  { events: [{ introduced: "0" }, { fixed: "1.2.3.4" }] },
  { events: [{ fixed: "1.0.0" }] },
  { entry: { ranges: [{ type: "GIT", events: [{ introduced: "abc" }] }] } },
  { entry: { ranges: [{ type: "NOVEL", events: [{ introduced: "0" }] }] } },
  { entry: { ranges: [], versions: ["1.0.0", "nightly"] } },
])("no version is safe from %j", (spec) => {
  expect(advisoryOf(spec).versions).toMatchObject({ patched: [], unaffected: [], areUnreadable: true });
});

test("severity comes from the highest vector, and else from the rating", () => {
  const database_specific = { severity: "MODERATE" };
  const severity = [CVSS.low, CVSS.high].map((score) => ({ type: "CVSS_V3", score }));
  const specs = [{ severity, database_specific }, { entry: { severity } }, { database_specific }, {}];
  expect(specs.map(advisoryOf).map(describeSeverity)).toEqual(["7.5 (high)", "7.5 (high)", "medium", undefined]);
});

test("malware is told by the id, the weakness or the category, and not by the wording", () => {
  const specs = [
    { id: "MAL-2024-1" },
    { database_specific: { cwe_ids: ["CWE-506"] } },
    { entry: { database_specific: { categories: ["malicious"] } } },
    { summary: "Malicious archives can fill the disk" },
  ];
  expect(specs.map(advisoryOf).map(isMalware)).toEqual([true, true, true, false]);
});

test.each([
  [[], "a.json is not a JSON object"],
  [{ name: "a package.json" }, "'id' in the OSV record a.json is missing"],
  [osvRecord({ schema_version: "2.0.0" }), "'schema_version'"],
  [osvRecord({ withdrawn: "soon" }), "'withdrawn'"],
  [osvRecord({ events: [{ introduced: "0", fixed: "1.0.0" }] }), "'affected[0].ranges[0].events[0]'"],
  [osvRecord({ entry: { versions: "1.0.0" } }), "'affected[0].versions'"],
])("refuses %j", (record, message) => {
  expect(() => parse(record)).toThrow(message);
});

test("any value in any place gives a failure, or advisories that can be matched", () => {
  const junk = [null, 7, true, "", "*", "0", "1.0.0-", "9".repeat(30), [], [[]], [null], {}, { introduced: 1 }];
  const whole = osvRecord({
    aliases: ["CVE-1"],
    severity: [{ type: "CVSS_V3", score: CVSS.low }],
    references: [{ url: "x" }],
    entry: { versions: ["3.0.0"], ...closedBy("< 1") },
  });
  for (const seed of seeds(1000)) {
    const { chance, pick } = dice(seed);
    const text = JSON.stringify(whole, (_, value) => (chance(0.04) ? structuredClone(pick(junk)) : value));
    try {
      for (const { versions } of parseOsvRecord({ path: "a.json", text }).advisories)
        isAffected(parseVersion("1.0.0"), versions);
    } catch (error) {
      expect(error, text).toBeInstanceOf(Failure);
    }
  }
});
