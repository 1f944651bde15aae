import type { Expression, Licensee, Term } from "../../evidence/spdx/expression.ts";
import { covers, isSatisfied } from "../../evidence/spdx/satisfaction.ts";

/**
 * The accepted licenses under which a crate is used, most preferred first; undefined if they do not suffice.
 * Each is given up in turn, least preferred first, if the rest still satisfy the expression.
 */
export function chooseLicenses(expression: Expression, accepted: readonly Licensee[]): Licensee[] | undefined {
  const suffices = (some: readonly Licensee[]): boolean =>
    isSatisfied(expression.root, (term) => isCovered(term, some));
  let chosen = accepted.filter((licensee) => expression.terms.some((term) => covers(licensee, term)));
  if (!suffices(chosen)) return undefined;
  for (let index = chosen.length - 1; index >= 0; index--) {
    const fewer = chosen.toSpliced(index, 1);
    if (suffices(fewer)) chosen = fewer;
  }
  return chosen;
}

export function isCovered(term: Term, accepted: readonly Licensee[]): boolean {
  return accepted.some((licensee) => covers(licensee, term));
}
