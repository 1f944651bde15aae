import { getOrInsert } from "../../../base/memoize.ts";
import type { Clause, Expression, Licensee, Term } from "./expression.ts";

/** Writes a term as in `Apache-2.0 WITH LLVM-exception` or `MPL-1.1+`. */
export function formatTerm(term: Term | Licensee): string {
  const plus = "orLater" in term && term.orLater ? "+" : "";
  return `${term.id}${plus}${term.exception ? ` WITH ${term.exception}` : ""}`;
}

const spellings = new WeakMap<Expression, string>();

/** Writes SPDX's own syntax, whichever dialect it was read from. */
export function formatExpression(expression: Expression): string {
  return getOrInsert(spellings, expression, () => formatClause(expression.root));
}

export function formatClause(clause: Clause, spell: (term: Term) => string = formatTerm): string {
  if (!("operator" in clause)) return spell(clause);
  return clause.operands
    .map((operand) => {
      const text = formatClause(operand, spell);
      return "operator" in operand && operand.operator !== clause.operator ? `(${text})` : text;
    })
    .join(` ${clause.operator} `);
}
