import fc from "fast-check";
import { expect, test } from "vitest";
import { matchesPackageIdSpec, tryParsePackageIdSpec } from "../../../src/project/cargo/package-id-spec.ts";
import { isSameSource, tryParseSource } from "../../../src/project/cargo/source.ts";

const spool = {
  name: "spool",
  version: "1.2.3",
  source: tryParseSource("git+https://example.com/acme/spool?rev=1#abc"),
};

test.each([
  ["spool", true],
  ["spool@1.2.3", true],
  ["spool:1.2.4", false],
  ["https://example.com/acme/spool", true],
  ["https://example.com/acme/spool#1.2.3", true],
  ["https://example.com/acme/spool.git#spool@1.2.3", true],
  ["https://example.com/other/spool", false],
  ["https://example.com/acme/spool#bobbin", false],
])("%s matches: %s", (text, expected) => {
  expect(matchesPackageIdSpec(tryParsePackageIdSpec(text), spool)).toBe(expected);
});

test("any text is refused or yields a plain name", () => {
  const text = fc.array(fc.constantFrom("a", "1", "@", ":", "#", "/", "://", "?", " ")).map((parts) => parts.join(""));
  fc.assert(
    fc.property(text, (written) => /^[a1]+$/.test(tryParsePackageIdSpec(written)?.name ?? "a")),
    { seed: 3, numRuns: 5000 },
  );
});

test.each([
  ["git+https://github.com/Acme/Spool.git", "git+https://github.com/acme/spool/", true],
  ["git+https://example.com/Acme/spool", "git+https://example.com/acme/spool", false],
  ["git+https://example.com/a?branch=x%2Fy", "git+https://example.com/a?branch=x/y#abc", true],
  ["git+https://example.com/a?branch=x", "git+https://example.com/a?tag=x", false],
])("%s and %s are one source: %s", (a, b, expected) => {
  expect(isSameSource(tryParseSource(a), tryParseSource(b))).toBe(expected);
});
