import { readLicenseField } from "../licenses/field.ts";
import { isCopyleft } from "../licenses/spdx/classes.ts";
import type { Clause, Expression, Term } from "../licenses/spdx/expression.ts";
import { formatClause, formatTerm } from "../licenses/spdx/format.ts";
import { isGnu } from "../licenses/spdx/ids.ts";
import { textFamily } from "../licenses/texts/results.ts";

import { UNKNOWN_LICENSE } from "./facts.ts";

/** The work of `implies` doubles with each term. */
const MAX_TERMS = 8;

/** Every license in a bundle has been read once before. */
export function expressionOf(license: string): Expression {
  const { expression } = readLicenseField(license);
  if (!expression) throw new RangeError(`'${license}' is not an expression`);
  return expression;
}

export function joinLicenses(licenses: readonly string[], operator: "AND" | "OR"): string {
  const distinct = [...new Set(licenses)];
  const isMixed = (license: string): boolean =>
    distinct.length > 1 && license.includes(operator === "OR" ? " AND " : " OR ");
  const joined = distinct.map((license) => (isMixed(license) ? `(${license})` : license)).join(` ${operator} `);
  // An expression has limits on its length and depth.
  return readLicenseField(joined).expression ? joined : UNKNOWN_LICENSE;
}

/** A text does not tell `-only` from `-or-later`, and an exception only grants more. */
function isSameLicense(a: Term, b: Term): boolean {
  return textFamily(a.id) === textFamily(b.id);
}

function holds(clause: Clause, isMet: (term: Term) => boolean): boolean {
  if (!("operator" in clause)) return isMet(clause);
  return clause.operands[clause.operator === "AND" ? "every" : "some"]((operand) => holds(operand, isMet));
}

/** Tells whether every way of meeting the expression takes a copyleft license. */
export function isCopyleftOnly({ root }: Expression): boolean {
  return !holds(root, ({ id }) => !isCopyleft(id));
}

export function sharesLicense(a: Expression | undefined, b: Expression): boolean {
  return a?.terms.some((term) => b.terms.some((other) => isSameLicense(term, other))) ?? false;
}

/** A field that names a GNU license only with an exception promises more than code under the bare license grants. */
export function lacksException(declared: Expression | undefined, found: Expression): boolean {
  return !holds(found.root, (term) => {
    const alike = declared?.terms.filter((own) => isSameLicense(own, term)) ?? [];
    return !isGnu(term.id) || term.exception !== undefined || alike.length === 0 || alike.some((own) => !own.exception);
  });
}

/** Gives each bare license the exception that `source` grants with it. */
export function withExceptionsOf(source: string, license: string): string {
  const { terms } = expressionOf(source);
  return formatClause(expressionOf(license).root, (term) => {
    const exception = term.exception ?? terms.find((other) => isSameLicense(other, term))?.exception;
    return formatTerm({ ...term, exception });
  });
}

/** Tells whether all the licenses that `declared` names would meet `found` together. */
export function isAmong(declared: Expression | undefined, found: Expression): boolean {
  return holds(found.root, (term) => declared?.terms.some((own) => isSameLicense(own, term)) ?? false);
}

/** Tells whether whoever meets `declared` meets `found` too, whichever side of an OR they take. */
export function implies(declared: Expression | undefined, found: Expression): boolean {
  if (!declared || !isAmong(declared, found)) return false;
  const shared = [...new Set(declared.terms.map(({ id }) => textFamily(id)))].filter((family) =>
    found.terms.some(({ id }) => textFamily(id) === family),
  );
  if (shared.length > MAX_TERMS) return false;
  for (let met = 0; met < 2 ** shared.length; met++) {
    const isMet = (term: Term, otherwise: boolean): boolean => {
      const index = shared.indexOf(textFamily(term.id));
      return index < 0 ? otherwise : ((met >> index) & 1) === 1;
    };
    if (holds(declared.root, (term) => isMet(term, true)) && !holds(found.root, (term) => isMet(term, false)))
      return false;
  }
  return true;
}
