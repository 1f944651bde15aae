import fc from "fast-check";
import { expect, test } from "vitest";
import { copiesIn } from "../../../src/project/registry/index/copies.ts";
import { findRecord, isEntry, releasesIn } from "../../../src/project/registry/index/entry.ts";
import { summaryOf } from "../../../src/project/registry/index/record.ts";
import { cargoIndexEntry, locked } from "../../support/packages.ts";
import { scratch } from "../../support/scratch.ts";

const line = (fields: object) => JSON.stringify({ name: "a", vers: "1.0.0", deps: [], cksum: "sum", ...fields });
const summaryIn = (text: string, version = "1.0.0") => {
  const record = findRecord(Buffer.from(text), version);
  return record && summaryOf(record);
};

test("fields that the format makes optional have their defaults", () => {
  const deps = [
    { name: "b", req: "^1", kind: null },
    { name: "c", req: "*", kind: "build", registry: "sparse+https://r.test/" },
  ];
  const summary = summaryIn(line({ deps, yanked: null, features: { x: ["y"] }, features2: { x: ["dep:b"] }, v: 2 }));
  expect(summary.features.get("x")).toEqual(["y", "dep:b"]);
  expect(summary.dependencies).toMatchObject([
    { name: "b", kind: "normal", optional: false, defaultFeatures: true, features: [], source: undefined },
    { kind: "build", source: { url: "https://r.test/" } },
  ]);
});

test("a version is not mistaken for a requirement, nor missed behind an escape, a mark or CRLF", () => {
  const later = line({ vers: "2.0.0", deps: [{ name: "b", req: "1.0.0" }] });
  expect(summaryIn(`\uFEFF${line({})}\r\n${later}\r\n`).dependencies).toEqual([]);
  expect(summaryIn(later)).toBeUndefined();
  expect(summaryIn(line({ vers: "1.0.0+b" }).replace("+", "\\u002B"), "1.0.0+b")).toBeDefined();
});

test.each([{ v: 99 }, { yanked: "yes" }, { cksum: 1 }, { deps: [{ name: "b", req: "?" }] }, { features: { a: 1 } }])(
  "a line with %j is passed over",
  (fields) => expect(summaryIn(line(fields))).toBeUndefined(),
);

test("every version of a long entry is found from its end", () => {
  const versions = Array.from({ length: 60 }, (_, minor) => ({
    name: "a",
    version: `1.${minor}.0`,
    features: { ["f".repeat(3000)]: [] },
  }));
  const copy = copiesIn(scratch({ "1/a": cargoIndexEntry(versions, 'etag: "x"') }), true)("a");
  expect(versions.map(({ version }) => copy.record(version)?.[0])).toEqual(
    versions.map((crate) => locked(crate).checksum),
  );
  expect([copy.record("9.0.0"), copy.validator(), releasesIn(copy.read()).length]).toEqual([
    undefined,
    'etag: "x"',
    60,
  ]);
});

test("a page or half an answer is no entry", () => {
  const texts = [`${line({})}\n`, "<html>\n</html>", `${line({})}\n{"name":`, '{"errors":[]}'];
  expect(texts.map((text) => isEntry(Buffer.from(text)))).toEqual([true, false, false, false]);
});

test("a last line that cannot be read leaves an entry an entry, if that line is whole", () => {
  const texts = [`${line({})}\n{"v":9}`, `${line({})}\nnonsense\n`, "nonsense\n"];
  expect(texts.map((text) => isEntry(Buffer.from(text)))).toEqual([true, true, false]);
});

test("a damaged entry gives a whole record or none", () => {
  const entry = Buffer.from(
    cargoIndexEntry([
      { name: "a", dependencies: { b: "1" } },
      { name: "a", version: "2.0.0" },
    ]),
  );
  const splice = fc.property(fc.nat(entry.length), fc.nat(30), fc.uint8Array({ maxLength: 8 }), (at, cut, added) => {
    const bytes = Buffer.concat([entry.subarray(0, at), added, entry.subarray(at + cut)]);
    const record = findRecord(bytes, "1.0.0");
    expect(record === undefined || Array.isArray(summaryOf(record).dependencies)).toBe(true);
    expect(releasesIn(bytes).length).toBeLessThanOrEqual(2);
  });
  fc.assert(splice, { seed: 1, numRuns: 1000 });
});

test("any JSON in any field gives a whole record or none", () => {
  const field = fc.constantFrom(
    "deps",
    "features",
    "features2",
    "yanked",
    "v",
    "pubtime",
    "name",
    "req",
    "target",
    "registry",
  );
  const anyValue = fc.property(field, fc.jsonValue(), (key, value) => {
    const summary = summaryIn(line({ deps: [{ name: "b", req: "1", [key]: value }], [key]: value }));
    expect(summary?.dependencies.every(({ name }) => typeof name === "string") ?? true).toBe(true);
  });
  fc.assert(anyValue, { seed: 1, numRuns: 1000 });
});
