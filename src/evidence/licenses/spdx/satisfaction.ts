import satisfies from "spdx-satisfies";
import { getOrInsert } from "../../../base/memoize.ts";
import type { Clause, Licensee, Term } from "./expression.ts";
import { formatClause, formatTerm } from "./format.ts";
import { isGnu, isKnownToLibraries, isListedLicense } from "./ids.ts";

/** spdx-satisfies multiplies an expression out, which takes time that doubles with every two terms. */
const MAX_LIBRARY_TERMS = 8;

type ClauseTest = (isAccepted: (term: Term) => boolean) => boolean;

/** Crates with the same license field share one clause. */
const judges = new WeakMap<Clause, ClauseTest>();

/** Tells whether the clause holds when exactly the accepted terms do. */
export function isSatisfied(clause: Clause, isAccepted: (term: Term) => boolean): boolean {
  return getOrInsert(judges, clause, () => judgeOf(clause))(isAccepted);
}

/** spdx-satisfies decides a choice between licenses. A clause that it would get wrong is split until it cannot. */
function judgeOf(clause: Clause): ClauseTest {
  if (!("operator" in clause)) return (isAccepted) => isAccepted(clause);
  const terms = termsOf(clause);
  if (!suitsLibrary(terms)) {
    const quantifier = clause.operator === "AND" ? "every" : "some";
    return (isAccepted) => clause.operands[quantifier]((operand) => isSatisfied(operand, isAccepted));
  }
  const verdicts = new Map<string, boolean>();
  return (isAccepted) => {
    const accepted = terms.filter(isAccepted).map(formatTerm);
    const key = accepted.join();
    return getOrInsert(verdicts, key, () => satisfies(formatClause(clause), accepted));
  };
}

function termsOf(clause: Clause): Term[] {
  return "operator" in clause ? clause.operands.flatMap(termsOf) : [clause];
}

/** The library lets one version of a license stand for another where it must not, so it never sees two of a family. */
function suitsLibrary(terms: readonly Term[]): boolean {
  if (terms.length > MAX_LIBRARY_TERMS || !terms.every(isReadByLibrary)) return false;
  return new Set(terms.map(({ id, exception }) => `${id.split("-")[0]} ${exception}`)).size === terms.length;
}

/** It rewrites a GNU id into one that need not exist, and its own parser takes no exception after a reference. */
function isReadByLibrary({ id, exception }: Term): boolean {
  return isListedLicense(id) && !isGnu(id) && (!exception || isKnownToLibraries(exception));
}

/** An allowed license covers a term with the same exception and the same id, or an earlier id with a `+`. */
export function covers(allowed: Licensee, term: Term): boolean {
  if (allowed.exception !== term.exception) return false;
  return allowed.id === term.id || (term.orLater && isLaterVersion(allowed.id, term.id));
}

const VERSION = /(?<=-)\d+(?:\.\d+)+[a-z]?(?=-|$)/;

/** No listed version needs more than the order of text. */
function isLaterVersion(candidate: string, id: string): boolean {
  if (candidate.replace(VERSION, "") !== id.replace(VERSION, "")) return false;
  return isListedLicense(candidate) && isListedLicense(id) && versionOf(candidate) > versionOf(id);
}

function versionOf(id: string): string {
  return VERSION.exec(id)?.[0] ?? "";
}

/** Returns a few terms that would make the clause hold if they were accepted too. Of equal choices, the first wins. */
export function missingTerms(clause: Clause, isAccepted: (term: Term) => boolean): Term[] {
  if (!("operator" in clause)) return isAccepted(clause) ? [] : [clause];
  const choices = clause.operands.map((operand) => missingTerms(operand, isAccepted));
  if (clause.operator === "AND") return choices.flat();
  return choices.reduce((shortest, choice) => (choice.length < shortest.length ? choice : shortest));
}
