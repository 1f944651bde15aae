import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { parse } from "smol-toml";
import { describe, expect, it } from "vitest";
import { referenceFiles } from "../../scripts/reference-files.ts";
import { policyShape } from "../../src/checks/policy.ts";
import { allCodes, allKeys } from "../../src/checks/reference.ts";
import { readConfig } from "../../src/policy/config/read.ts";
import { settingsIn } from "../../src/policy/config/setting.ts";
import { advisoryProject } from "../support/advisories.ts";
import { check } from "../support/run.ts";

const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url), "utf8");
const generated = referenceFiles();

it.each(Object.keys(generated))("%s is what `npm run reference` writes", (path) => {
  expect(read(path)).toBe(generated[path]);
});

it("declares each code once, and names only keys that exist", () => {
  const [codes, keys] = [allCodes(), allKeys().map(({ path }) => path)];
  expect(codes.filter(({ name }, index) => codes.findIndex((code) => code.name === name) !== index)).toEqual([]);
  expect(codes.filter(({ levelKey }) => levelKey && !keys.includes(levelKey))).toEqual([]);
});

it("describes each key", () => {
  expect(allKeys().filter(({ description }) => !description.endsWith("."))).toEqual([]);
});

const example = read("deny.toml.example");

describe("the schema agrees with the reader", () => {
  const validate = new Ajv({ strictTypes: false }).compile(JSON.parse(generated["docs/deny.schema.json"]));

  it.each([
    ["the example", example, true],
    ["the example with every option", example.replace(/^# (?=[a-z-]+ = )/gm, ""), true],
    ["an old spec", 'bans.skip = [{ name = "a", version = "1" }]', true],
    ["an old key", 'targets = [{ triple = "x" }]', true],
    [
      "each kind of ignore",
      'advisories.ignore = ["RUSTSEC-2020-0001", "a@1", { crate = "a" }, { id = "CVE-2020-1" }]',
      true,
    ],
    ["an unknown key", "bans.skp = []", false],
    ["a removed key", 'licenses.copyleft = "deny"', false],
    ["a wrong word", 'bans.wildcards = "error"', false],
    ["a spec without a name", 'bans.deny = [{ reason = "r" }]', false],
    ["a bad duration", 'advisories.maximum-db-staleness = "90 days"', false],
  ])("on %s", (_, text, isValid) => {
    const reading = expect(() => readConfig(policyShape, settingsIn({ path: "deny.toml", text })));
    (isValid ? reading.not : reading).toThrow();
    expect(validate(JSON.parse(JSON.stringify(parse(text))))).toBe(isValid);
  });
});

it("has an example policy that an ordinary project passes in silence", async () => {
  const project = advisoryProject([], { root: { dependencies: { a: "1" } }, crates: [{ name: "a" }], policy: example });
  expect(await check(project)).toMatchObject({ status: 0, findings: [] });
});
