import type { KeyPlace } from "../../base/place.ts";
import {
  type Expression,
  isProblem,
  type Licensee,
  parseExpression,
  parseLicensee,
} from "../../evidence/licenses/spdx/expression.ts";
import type { SyntaxProblem } from "../../evidence/licenses/spdx/grammar.ts";
import { isDeprecated, listedIds } from "../../evidence/licenses/spdx/ids.ts";
import { type Dialect, informalNameAt } from "../../evidence/licenses/spdx/tokens.ts";
import type { Problems } from "../../policy/config/problems.ts";
import { refine, type Shape, string } from "../../policy/config/shape.ts";
import { didYouMean } from "../../policy/diagnostics/nearest.ts";

export const licensee: Shape<Licensee> = refine(
  string,
  (text, place, problems) => {
    const result = parseLicensee(text);
    if (!isProblem(result)) return result;
    return report(result, text, place, problems, "write each license as an entry of its own, with at most a WITH");
  },
  { title: "SPDX license" },
);

export function expressionIn(dialect: Dialect): Shape<Expression> {
  return refine(
    string,
    (text, place, problems) => {
      const result = parseExpression(text, dialect);
      if (!isProblem(result)) return result;
      return report(result, text, place, problems, 'write current SPDX ids, as in "ISC AND (MIT OR Apache-2.0)"');
    },
    { title: "SPDX expression" },
  );
}

function report(problem: SyntaxProblem, text: string, place: KeyPlace, problems: Problems, remedy: string): undefined {
  return problems.error({ ...place, within: problem.span }, problem.problem, {
    code: "custom",
    remedy: suggestId(problem, text) ?? remedy,
  });
}

/** Suggests what to write in place of a word that is no id. */
export function suggestId({ unknown, span }: SyntaxProblem, text: string): string | undefined {
  if (!unknown) return undefined;
  const ids = listedIds(unknown.expected).filter((id) => !isDeprecated(id));
  // "Apache 2.0" is one misspelt id, though the problem is found at its first word.
  const phrase = text.slice(span.start).split(/\s+(?:AND|OR|WITH)\b|[()+/]/i, 1)[0] ?? unknown.word;
  const informal = informalNameAt(phrase, 0);
  if (informal?.length === phrase.length) return `did you mean '${informal.id}'?`;
  const otherwise = unknown.expected === "license" ? "LicenseRef-NAME" : "AdditionRef-NAME";
  return (
    didYouMean(phrase, ids) ??
    didYouMean(
      `${phrase}-only`,
      ids.filter((id) => id.endsWith("-only")),
    ) ??
    `use an id from https://spdx.org/licenses/, or ${otherwise} for one that is not listed`
  );
}
