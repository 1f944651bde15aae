import { expect, test } from "vitest";
import { formatRequirement, parseRequirement, satisfies } from "../../../src/project/cargo/requirement.ts";
import { compareVersions, parseVersion, tryParseVersion } from "../../../src/project/cargo/version.ts";

const [BELOW, LARGEST] = ["1.0.18446744073709551614", "1.0.18446744073709551615"];

test("numbers keep all 64 bits", () => {
  expect(compareVersions(BELOW, LARGEST)).toBe(-1);
  expect([BELOW, LARGEST].map((text) => satisfies(parseVersion(text), parseRequirement(`=${BELOW}`)))).toEqual([
    true,
    false,
  ]);
  expect(formatRequirement(parseRequirement(BELOW))).toBe(`^${BELOW}`);
});

test.each(["1.0.18446744073709551616", "1.0", "01.0.0", "v1.0.0", "1.0.0-", "1.0.0-01", "1.0.0 ", "1.0.0.0"])(
  "'%s' is no version",
  (text) => expect(tryParseVersion(text)).toBeUndefined(),
);
