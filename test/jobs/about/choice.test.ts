import fc from "fast-check";
import { expect, it } from "vitest";
import { LAX, parseExpression, parseLicensee } from "../../../src/evidence/licenses/spdx/expression.ts";
import { formatTerm } from "../../../src/evidence/licenses/spdx/format.ts";
import { isSatisfied } from "../../../src/evidence/licenses/spdx/satisfaction.ts";
import { chooseLicenses } from "../../../src/jobs/about/licensing.ts";

const choose = (text: string, accepted: string[]) =>
  chooseLicenses(parseExpression(text, LAX), accepted.map(parseLicensee))?.map(formatTerm);

it.each([
  ["MIT OR Apache-2.0", ["Apache-2.0", "MIT"], ["Apache-2.0"]],
  ["MIT OR Apache-2.0", ["MIT", "Apache-2.0", "MIT"], ["MIT"]],
  ["(MIT AND ISC) OR Zlib", ["MIT", "ISC", "Zlib"], ["MIT", "ISC"]],
  ["Apache-2.0 WITH LLVM-exception", ["Apache-2.0"], undefined],
  ["MPL-1.1+", ["MPL-2.0"], ["MPL-2.0"]],
  ["MIT AND ISC", ["MIT"], undefined],
])("uses %s under %j as %j", (text, accepted, chosen) => {
  expect(choose(text, accepted)).toEqual(chosen);
});

it("takes the first set that suffices, counting with the most preferred license as the lowest bit", () => {
  const ids = ["MIT", "ISC", "Zlib", "0BSD", "MIT-0"];
  const { clause } = fc.letrec((tie) => ({
    clause: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(...ids),
      fc.tuple(tie("clause"), fc.constantFrom("AND", "OR"), tie("clause")).map((parts) => `(${parts.join(" ")})`),
    ),
  }));
  fc.assert(
    fc.property(clause, fc.shuffledSubarray(ids), (text, accepted) => {
      const { root } = parseExpression(text, LAX);
      const sets = Array.from({ length: 2 ** accepted.length }, (_, mask) =>
        accepted.filter((_, bit) => mask & (1 << bit)),
      );
      expect(choose(text, accepted)).toEqual(sets.find((set) => isSatisfied(root, ({ id }) => set.includes(id))));
    }),
    { seed: 8, numRuns: 300 },
  );
});
