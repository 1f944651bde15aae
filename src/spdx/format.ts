import type { Clause, Licensee, Term } from "./expression.ts";

/** As in `Apache-2.0 WITH LLVM-exception` or `MPL-1.1+`. */
export function formatTerm(term: Term | Licensee): string {
  const plus = "orLater" in term && term.orLater ? "+" : "";
  return `${term.id}${plus}${term.exception ? ` WITH ${term.exception}` : ""}`;
}

/** In SPDX's own syntax, whichever dialect it was read from. */
export function formatClause(clause: Clause, spell: (term: Term) => string = formatTerm): string {
  if (!("operator" in clause)) return spell(clause);
  return clause.operands
    .map((operand) => {
      const text = formatClause(operand, spell);
      return "operator" in operand && operand.operator !== clause.operator ? `(${text})` : text;
    })
    .join(` ${clause.operator} `);
}
