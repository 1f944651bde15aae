import satisfies from "spdx-satisfies";
import type { Clause, Licensee, Term } from "./expression.ts";
import { isListedLicense } from "./ids.ts";

/** Whether the clause holds when exactly the accepted terms do. Linear in its size. */
export function isSatisfied(clause: Clause, isAccepted: (term: Term) => boolean): boolean {
  if (!("operator" in clause)) return isAccepted(clause);
  const holds = (operand: Clause): boolean => isSatisfied(operand, isAccepted);
  return clause.operator === "AND" ? clause.operands.every(holds) : clause.operands.some(holds);
}

/** Whether allowing one license covers a term: the same id, or a later one after a `+`, and the same exception. */
export function covers(allowed: Licensee, term: Term): boolean {
  if (allowed.exception !== term.exception) return false;
  return allowed.id === term.id || (term.orLater && isLaterVersion(allowed.id, term.id));
}

const VERSION = /(?<=-)\d+(?:\.\d+)+[a-z]?(?=-|$)/;

function isLaterVersion(candidate: string, id: string): boolean {
  if (candidate.replace(VERSION, "") !== id.replace(VERSION, "")) return false;
  if (!isListedLicense(candidate) || !isListedLicense(id)) return false;
  // The library's table of versions lacks the recent ones, such as EUPL-1.2. No listed version needs more than text order.
  return satisfies(`${id}+`, [candidate]) || versionOf(candidate) > (versionOf(id) || "~");
}

function versionOf(id: string): string {
  return VERSION.exec(id)?.[0] ?? "";
}

/** A short list of terms that, if they were accepted too, would make the clause hold. Of equal choices, the first. */
export function missingTerms(clause: Clause, isAccepted: (term: Term) => boolean): Term[] {
  if (!("operator" in clause)) return isAccepted(clause) ? [] : [clause];
  const choices = clause.operands.map((operand) => missingTerms(operand, isAccepted));
  if (clause.operator === "AND") return choices.flat();
  return choices.reduce((shortest, choice) => (choice.length < shortest.length ? choice : shortest));
}
