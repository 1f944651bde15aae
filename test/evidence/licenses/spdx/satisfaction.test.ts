import fc from "fast-check";
import { expect, test } from "vitest";
import {
  isProblem,
  LAX,
  parseExpression,
  parseLicensee,
  type Term,
} from "../../../../src/evidence/licenses/spdx/expression.ts";
import { isGnu, listedIds } from "../../../../src/evidence/licenses/spdx/ids.ts";
import { covers, isSatisfied, missingTerms } from "../../../../src/evidence/licenses/spdx/satisfaction.ts";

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

const familyOf = (id: string) => id.split("-")[0];
const LICENSES = listedIds("license").filter((id) => !id.endsWith("+"));
const RELATED = LICENSES.flatMap((a) =>
  LICENSES.filter((b) => a !== b && familyOf(a) === familyOf(b)).map((b) => [a, b]),
);

/** Compares part by part and by number, where the source compares text. */
function isLater(candidate: string, id: string) {
  const [ours, theirs] = [candidate.split("-"), id.split("-")];
  const differing = ours.flatMap((part, index) => (part === theirs[index] ? [] : [[part, theirs[index]]]));
  if (ours.length !== theirs.length || differing.length !== 1) return false;
  const [[later, earlier]] = differing;
  return (
    [later, earlier].every((part) => /^\d+\.[\d.]+[a-z]?$/.test(part)) &&
    later.localeCompare(earlier, "en", { numeric: true }) > 0
  );
}

test("of all pairs of related ids, a + admits exactly the later version", () => {
  const pairs = RELATED.filter(([id]) => !isGnu(id));
  const admitted = pairs.filter(([id, allowed]) => allows([allowed], `${id}+`));
  expect(admitted).toEqual(pairs.filter(([id, allowed]) => isLater(allowed, id)));
  expect(admitted.length).toBeGreaterThan(250);
});

test("of all pairs of related ids, neither stands for the other in a choice", () => {
  const wrong = RELATED.filter(([a, b]) => allows([a], `${a} AND ${b}`) || allows([a], `${b} OR Beerware`));
  expect(wrong).toEqual([]);
});

test("every license and exception is decided rightly beside another license", () => {
  const terms = [
    ...LICENSES.flatMap((id) => (isGnu(id) ? [id] : [id, `${id}+`])),
    ...listedIds("exception").map((exception) => `MIT WITH ${exception}`),
    "NOASSERTION+",
    "LicenseRef-a WITH LLVM-exception",
    "DocumentRef-a:LicenseRef-b WITH AdditionRef-c",
  ];
  // The library treats an id of eight letters as if it had a +.
  const wrong = terms.filter((term) => {
    const [allowed, other] = [term.replace("+", ""), term.startsWith("CDDL") ? "EUPL-1.1" : "CDDL-1.1"];
    const verdicts = [[], [allowed], [other], [allowed, other]].map((list) =>
      ["AND", "OR"].filter((operator) => allows(list, `${term} ${operator} ${other}`)).join("+"),
    );
    return verdicts.join() !== ",OR,OR,AND+OR";
  });
  expect(wrong).toEqual([]);
});

test("forty choices joined by AND are decided", () => {
  const text = Array.from({ length: 40 }, (_, index) => `(LicenseRef-${index} OR MIT)`).join(" AND ");
  expect(allows(["MIT"], text)).toBe(true);
  expect(allows(["MIT"], `${text} AND ISC`)).toBe(false);
});

const IDS = ["MIT", "ISC", "GPL-2.0-only", "CDDL-1.0", "CDDL-1.1", "Apache-2.0", "Apache-2.0 WITH LLVM-exception"];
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

/** Works out the text itself, from the innermost parentheses outwards. */
function truthOf(text: string, allowed: string[]): boolean {
  const inner = text.replace(/\(([^()]*)\)/, (_, part) => String(truthOf(part, allowed)));
  if (inner !== text) return truthOf(inner, allowed);
  return text
    .split(" OR ")
    .some((all) => all.split(" AND ").every((term) => term === "true" || allowed.includes(term)));
}

test("an expression is decided as its text reads, whether or not it is split for the library", () => {
  fc.assert(
    fc.property(expression, fc.subarray(IDS), (text, allowed) => allows(allowed, text) === truthOf(text, allowed)),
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
