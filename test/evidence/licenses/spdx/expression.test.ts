import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  isProblem,
  LAX,
  parseExpression,
  parseLicensee,
  STRICT,
} from "../../../../src/evidence/licenses/spdx/expression.ts";
import { formatClause, formatTerm } from "../../../../src/evidence/licenses/spdx/format.ts";
import type { Dialect } from "../../../../src/evidence/licenses/spdx/tokens.ts";

/** The normal spelling, or the text that is complained of in brackets. */
function read(text: string, dialect: Dialect = STRICT) {
  const result = parseExpression(text, dialect);
  return isProblem(result) ? `[${text.slice(result.span.start, result.span.end)}]` : formatClause(result.root);
}

describe("a strict reading", () => {
  test.each([
    ["MIT", "MIT"],
    ["MIT/Apache-2.0", "MIT OR Apache-2.0"],
    ["  MIT or\tISC ", "MIT OR ISC"],
    ["MIT OR ISC AND Zlib", "MIT OR (ISC AND Zlib)"],
    ["(MIT OR ISC) AND Zlib", "(MIT OR ISC) AND Zlib"],
    ["((MIT OR ISC)) OR Zlib", "MIT OR ISC OR Zlib"],
    ["MPL-1.1+ with PCRE2-exception", "MPL-1.1+ WITH PCRE2-exception"],
    ["DocumentRef-a:LicenseRef-b WITH AdditionRef-c", "DocumentRef-a:LicenseRef-b WITH AdditionRef-c"],
    ["NOASSERTION", "NOASSERTION"],
  ])("understands %j", (text, normal) => expect(read(text)).toBe(normal));

  test.each([
    ["mit", "[mit]"],
    ["MIT Or ISC", "[Or]"],
    ["MIT ISC", "[ISC]"],
    ["MIT, ISC", "[, ISC]"],
    ["MIT OR", "[OR]"],
    ["(MIT", "[(]"],
    ["MIT)", "[)]"],
    ["GPL-3.0", "[GPL-3.0]"],
    ["GPL-3.0-only+", "[+]"],
    ["MPL-1.1 +", "[+]"],
    ["LicenseRef-a+", "[+]"],
    ["MIT WITH ISC", "[ISC]"],
    ["(MIT) WITH LLVM-exception", "[WITH]"],
    ["LLVM-exception", "[LLVM-exception]"],
    [" ", "[ ]"],
  ])("points at what is wrong in %j", (text, culprit) => expect(read(text)).toBe(culprit));
});

test.each([
  ["GPL-3.0", "GPL-3.0"],
  ["GPL-2.0+", "GPL-2.0-or-later"],
  ["LGPL-2.1-only+", "LGPL-2.1-or-later"],
  ["GPL-2.0-or-later+", "[+]"],
  ["Apache 2.0/mit", "Apache-2.0 OR MIT"],
  ["BSD3", "BSD-3-Clause"],
  ["GNU GPL v2", "GPL-2.0-only"],
  ["GPLv3+", "GPL-3.0-or-later"],
  ["BSD-like", "[-like]"],
  ["proprietary", "[proprietary]"],
])("a lax reading of %j gives %s", (text, result) => expect(read(text, LAX)).toBe(result));

test("a term's span covers its plus and exception", () => {
  const text = "MIT OR (MPL-1.1+  WITH LLVM-exception)";
  const result = parseExpression(text, STRICT);
  const spans = "terms" in result && result.terms.map(({ span }) => text.slice(span.start, span.end));
  expect(spans).toEqual(["MIT", "MPL-1.1+  WITH LLVM-exception"]);
});

test("a licensee is one license in any letter case", () => {
  const spell = (text: string) => {
    const result = parseLicensee(text);
    return isProblem(result) ? undefined : formatTerm(result);
  };
  expect(spell("apache-2.0 with llvm-exception")).toBe("Apache-2.0 WITH LLVM-exception");
  expect(spell("GPL-3.0")).toBe("GPL-3.0");
  expect(["MIT OR ISC", "MPL-1.1+", "(MIT)", "apache2", ""].filter(spell)).toEqual([]);
});

test("the longest expression is read, and a longer or deeper one is refused as too large", () => {
  const row = (length: number) => Array(length).fill("MIT").join("/");
  expect(parseExpression(row(4096), STRICT)).toHaveProperty("terms.length", 4096);
  expect(parseExpression(row(4097), STRICT)).toHaveProperty("isTooLarge", true);
  expect(parseExpression(`${"(".repeat(65)}MIT${")".repeat(65)}`, STRICT)).toHaveProperty("isTooLarge", true);
});

test("any text gives a problem inside it, or an expression whose normal spelling means the same", () => {
  const pieces =
    "MIT|GPL-2.0|MPL-1.1|bsd|LicenseRef-|LicenseRef-a|AdditionRef-b|LLVM-exception|AND|or|WITH|+|/|(|)|:|é";
  const soup = fc.array(fc.tuple(fc.constantFrom(...pieces.split("|")), fc.constantFrom(" ", " ", "")), {
    maxLength: 7,
  });
  const texts = fc.oneof(
    soup.map((parts) => parts.flat().join("")),
    fc.string({ unit: "binary" }),
  );
  const property = fc.property(texts, fc.constantFrom(STRICT, LAX), (text, dialect) => {
    const result = parseExpression(text, dialect);
    if (isProblem(result)) return result.span.start <= result.span.end && result.span.end <= text.length;
    return read(formatClause(result.root), LAX) === formatClause(result.root);
  });
  fc.assert(property, { seed: 1, numRuns: 20_000 });
});
