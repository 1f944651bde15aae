import fc from "fast-check";
import satisfies from "spdx-satisfies";
import { expect, test } from "vitest";
import { isProblem, LAX, parseExpression, parseLicensee, type Term } from "../../../src/evidence/spdx/expression.ts";
import { covers, isSatisfied, missingTerms } from "../../../src/evidence/spdx/satisfaction.ts";

function rootOf(text: string) {
  const expression = parseExpression(text, LAX);
  if (isProblem(expression)) throw new Error(expression.problem);
  return expression.root;
}

function accepting(allowed: string[]) {
  const licensees = allowed.map(parseLicensee).flatMap((result) => (isProblem(result) ? [] : [result]));
  expect(licensees).toHaveLength(allowed.length);
  return (term: Term) => licensees.some((licensee) => covers(licensee, term));
}

const allows = (allowed: string[], text: string) => isSatisfied(rootOf(text), accepting(allowed));

test.each([
  ["Apache-2.0", "Apache-2.0 WITH LLVM-exception", false],
  ["Apache-2.0 WITH LLVM-exception", "Apache-2.0", false],
  ["Apache-2.0", "Apache-1.1", false],
  ["Apache-2.0", "Apache-1.1+", true],
  ["Apache-1.1", "Apache-2.0+", false],
  ["EUPL-1.2", "EUPL-1.1+", true],
  ["LPPL-1.3c", "LPPL-1.3a+", true],
  ["CC-BY-NC-4.0", "CC-BY-3.0+", false],
  ["MPL-2.0-no-copyleft-exception", "MPL-1.1+", false],
  ["BSD-3-Clause", "BSD-2-Clause+", false],
  ["GPL-2.0-only", "GPL-2.0", false],
  ["GPL-3.0-only", "GPL-2.0-or-later", false],
  ["GPL-2.0-or-later", "GPL-2.0+", true],
  ["LicenseRef-a", "LicenseRef-a", true],
  ["LicenseRef-a-2.0", "MIT+", false],
])("allowing %s, %s is allowed: %s", (allowed, text, verdict) => expect(allows([allowed], text)).toBe(verdict));

test("forty choices joined by AND are decided", () => {
  const text = Array.from({ length: 40 }, (_, index) => `(LicenseRef-${index} OR MIT)`).join(" AND ");
  expect(allows(["MIT"], text)).toBe(true);
  expect(allows(["MIT"], `${text} AND ISC`)).toBe(false);
});

const IDS = ["MIT", "ISC", "Zlib", "Apache-2.0", "Apache-2.0 WITH LLVM-exception"];
const { expression } = fc.letrec<{ expression: string }>((tie) => ({
  expression: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...IDS),
    fc
      .tuple(tie("expression"), fc.constantFrom("AND", "OR"), tie("expression"), fc.boolean())
      .map(([left, operator, right, isBracketed]) =>
        isBracketed ? `(${left} ${operator} ${right})` : `${left} ${operator} ${right}`,
      ),
  ),
}));
const RUNS = { seed: 1, numRuns: 2000 };

test("the tree walk agrees with spdx-satisfies, which multiplies the expression out", () => {
  fc.assert(
    fc.property(expression, fc.subarray(IDS), (text, allowed) => allows(allowed, text) === satisfies(text, allowed)),
    RUNS,
  );
});

test("terms are missing only from an unsatisfied expression, and accepting them satisfies it", () => {
  const property = fc.property(expression, fc.subarray(IDS), (text, allowed) => {
    const [root, isAccepted] = [rootOf(text), accepting(allowed)];
    const missing = missingTerms(root, isAccepted);
    expect(missing.length === 0).toBe(isSatisfied(root, isAccepted));
    expect(isSatisfied(root, (term) => isAccepted(term) || missing.includes(term))).toBe(true);
  });
  fc.assert(property, RUNS);
});
