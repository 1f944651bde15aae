import fc from "fast-check";
import { expect, it } from "vitest";
import { formatSpec, matchesSpec, specEntry, specMatcher } from "../../../src/policy/config/package-spec.ts";
import { Problems } from "../../../src/policy/config/problems.ts";
import { settingsIn } from "../../../src/policy/config/setting.ts";
import { list, string } from "../../../src/policy/config/shape.ts";
import { optional, required, table } from "../../../src/policy/config/table.ts";

const shape = table({ specs: required(list(specEntry({ reason: optional(string, "") })), "") });

function read(written: string) {
  const problems = new Problems();
  const entries = shape.read(settingsIn({ path: "", text: `specs = [${written}]` }), problems)?.specs ?? [];
  return { entries, codes: problems.diagnostics.map(({ code }) => code) };
}

const AROUND_TWO = ["1.9.0", "1.9.5-rc.1", "2.0.0-rc.1", "2.0.0", "2.0.1-rc.1", "2.1.0-rc.1", "3.0.0-rc.1"];

// One character for each version of the list: x where the range holds it.
it.each([
  ["<2", "xxx...."],
  ["<2.0.0", "xxx...."],
  [">=2", "...xxxx"],
  [">1", "..xxxxx"],
  ["<=1.9", "xx....."],
  ["<=2.0.0", "xxxx..."],
  [">=1.9.1, <2.1", ".xxxxx."],
  ["2", "..xxxx."],
  ["2.*", "..xxxx."],
  ["2.0.0", "...xxx."],
  ["~2.0", "..xxx.."],
  ["=2.0", "..xxx.."],
  ["=2.0.0", "...x..."],
  ["=2.0.0-rc.1", "..x...."],
  [">2.0.0-rc.1", "...xxxx"],
])("the range %s of a ban holds %s, and all that Cargo's rule does", (range, expected) => {
  const [{ spec }] = read(`"a:${range}"`).entries;
  const held = (coversPrereleases: boolean) =>
    AROUND_TWO.filter((version) => matchesSpec({ ...spec, coversPrereleases }, { name: "a", version }));
  expect(held(true)).toEqual(AROUND_TWO.filter((_, index) => expected[index] === "x"));
  expect(held(true)).toEqual(expect.arrayContaining(held(false)));
});

const VERSIONS = ["1.2.3", "1.2.9", "1.3.0", "2.0.0-rc.1"];

it.each([
  ['"a"', VERSIONS],
  ['"a@1.2.3"', ["1.2.3"]],
  ['"a@1.2"', ["1.2.3", "1.2.9"]],
  ['"a:1.2.4"', ["1.2.9", "1.3.0"]],
  ['"a:*"', VERSIONS],
  ['{ name = "a", version = "*" }', VERSIONS],
  ['"a:>=1"', ["1.2.3", "1.2.9", "1.3.0"]],
  ['"*"', []],
  ['{ crate = "a:>1.2.3, <1.3", reason = "r" }', ["1.2.9"]],
  ['{ name = "a", version = "1.2.4" }', ["1.2.9", "1.3.0"]],
  ['{ name = "a@1" }', []],
  ['"A"', []],
])("%s matches %j", (written, expected) => {
  const { entries, codes } = read(written);
  const matching = specMatcher(entries);
  expect(VERSIONS.filter((version) => matching({ name: "a", version }).length > 0)).toEqual(expected);
  expect(codes).toEqual([]);
});

it.each([
  ['""', "wanted"],
  ['"a@"', "wanted"],
  ['"a@*"', "custom"],
  ['"a:one"', "custom"],
  ['{ name = "a", version = "one" }', "custom"],
  ['{ crate = "a", version = "1" }', "unexpected-keys"],
  ['{ version = "1" }', "missing-field"],
  ['["a"]', "wanted"],
])("%s is refused as %s", (written, code) => {
  expect(read(written).codes).toEqual([code]);
});

it("spells equal specs alike", () => {
  const { entries } = read('"a@1.2.3", { name = "a", version = "= 1.2.3" }, "a:1", "a:^1"');
  expect(entries.map(({ spec }) => formatSpec(spec))).toEqual(["a@1.2.3", "a@1.2.3", "a:^1", "a:^1"]);
});

it("gives either a spec or an error for any text", () => {
  const property = fc.property(fc.string({ unit: fc.constantFrom(..."a@:=<>^~*,.01 -+x") }), (text) => {
    const { entries, codes } = read(JSON.stringify(text));
    return entries.length + codes.length === 1;
  });
  fc.assert(property, { seed: 5, numRuns: 3000 });
});
