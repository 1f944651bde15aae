import fc from "fast-check";
import { expect, test } from "vitest";
import { PackedFeatures, packFeatures } from "../../../src/project/registry/index/packed-features.ts";

const name = fc.stringMatching(/^[ab-]{1,3}$/);
const value = fc.oneof(name, fc.constantFrom("dep:a", "a?/b", "a/b"));
const table = fc.array(fc.tuple(name, fc.array(value))).map((entries) => new Map(entries));

test("packed features answer as the table did, before and after they are indexed", () => {
  const questions = fc.array(fc.oneof(name, fc.constantFrom("", "a=;b", "a,b")), { minLength: 30 });
  const property = fc.property(table, questions, (features, asked) => {
    const packed = new PackedFeatures(packFeatures(features));
    expect(asked.map((key) => [packed.has(key), packed.get(key)])).toEqual(
      asked.map((key) => [features.has(key), features.get(key)]),
    );
    expect([...packed.keys()]).toEqual([...features.keys()]);
  });
  fc.assert(property, { seed: 1, numRuns: 200 });
});

test.each([
  ["a;b", []],
  ["a", ["b=c"]],
  ["a", ["b,c"]],
])("a feature %s = %j cannot be packed", (key, values) => {
  expect(packFeatures(new Map([[key, values]]))).toBeUndefined();
});
