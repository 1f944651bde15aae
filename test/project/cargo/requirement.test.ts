import fc from "fast-check";
import semver from "semver";
import { describe, expect, test } from "vitest";
import {
  formatRequirement,
  parseRequirement,
  satisfies,
  tryParseRequirement,
} from "../../../src/project/cargo/requirement.ts";
import { compareVersions, parseVersion, tryParseVersion } from "../../../src/project/cargo/version.ts";

const fits = (version: string, requirement: string) => satisfies(parseVersion(version), parseRequirement(requirement));

test.each([
  ["1.2.3", "1.9.0", "2.0.0"],
  ["0.2", "0.2.9", "0.3.0"],
  ["0.0.3", "0.0.3", "0.0.4"],
  ["0.0", "0.0.9", "0.1.0"],
  ["0", "0.9.0", "1.0.0"],
  ["~1.2.3", "1.2.9", "1.3.0"],
  ["~1", "1.9.0", "2.0.0"],
  ["=1.2", "1.2.7", "1.3.0"],
  ["1.*", "1.9.0", "2.0.0"],
  [">1.2", "1.3.0", "1.2.9"],
  ["<=1.2", "1.2.9", "1.3.0"],
  [">= 1, < 1.5", "1.4.9", "1.5.0"],
  ["*", "9.0.0", "9.0.0-rc.1"],
  ["1.0.0-rc.2", "1.0.0-rc.10", "1.0.1-rc.10"],
  ["=1.0.0+old", "1.0.0+new", "1.0.1"],
])("%s admits %s but not %s", (requirement, inside, outside) => {
  expect([fits(inside, requirement), fits(outside, requirement)]).toEqual([true, false]);
});

test.each(["", "v1", "1 2", "1,", "01.2", "1.*.3", "*, 1", "1.2-rc.1", ">=1 || <0.5", "1.0.0-01"])(
  "'%s' is not a requirement",
  (text) => {
    expect(tryParseRequirement(text)).toBeUndefined();
  },
);

test("versions are strict, and build metadata only breaks ties", () => {
  expect(["v1.0.0", "1.0", " 1.0.0", "1.0.0 "].map(tryParseVersion)).toEqual(Array(4).fill(undefined));
  const ordered = ["1.0.0-rc.2", "1.0.0-rc.10", "1.0.0", "1.0.0+b", "1.2.0", "1.10.0"];
  expect([...ordered].reverse().sort(compareVersions)).toEqual(ordered);
});

describe("properties", () => {
  const settings = { seed: 7, numRuns: 2000 };
  const numbers = (minLength: number) =>
    fc.array(fc.nat(2), { minLength, maxLength: 3 }).map((parts) => parts.join("."));
  const comparator = fc
    .tuple(fc.constantFrom("^", "~", "=", ">", ">=", "<", "<="), numbers(1))
    .map((parts) => parts.join(""));
  const comparators = fc.array(comparator, { minLength: 1, maxLength: 3 });

  test("on releases, explicit operators mean what they mean to npm", () => {
    const agrees = (version: string, parts: string[]) =>
      fits(version, parts.join(",")) === semver.satisfies(version, parts.join(" "));
    fc.assert(fc.property(numbers(3), comparators, agrees), settings);
  });

  test("a requirement without a prerelease admits none", () => {
    fc.assert(
      fc.property(numbers(3), comparators, (version, parts) => !fits(`${version}-rc.1`, parts.join(","))),
      settings,
    );
  });

  test("any text is refused, or survives being written and read again", () => {
    const text = fc.string({ unit: fc.constantFrom(..."0011..,*x^~<>= -+a") });
    const survives = (written: string) => {
      const requirement = tryParseRequirement(written);
      if (requirement) expect(tryParseRequirement(formatRequirement(requirement))).toEqual(requirement);
    };
    fc.assert(fc.property(text, survives), { ...settings, numRuns: 20_000 });
  });
});
