import parseSpdx from "spdx-expression-parse";
import type { Span } from "../../../base/place.ts";
import { findProblem, orLaterId, type SyntaxProblem } from "./grammar.ts";
import { isGnu, isKnownToLibraries } from "./ids.ts";
import { type Dialect, type SpdxToken, tokenize } from "./tokens.ts";

/** A licensee is one license as a policy allows it. */
export interface Licensee {
  /** The id is an SPDX id or a `LicenseRef-`. */
  readonly id: string;
  readonly exception: string | undefined;
}

/** A term is one license as an expression asks for it. */
export interface Term extends Licensee {
  /** The term has a `+`. This is never set on a GNU license, whose id says so. */
  readonly orLater: boolean;
  /** The span covers the term in the expression's text, its exception included. */
  readonly span: Span;
}

export interface Junction {
  readonly operator: "AND" | "OR";
  readonly operands: readonly Clause[];
}

export type Clause = Term | Junction;

export interface Expression {
  readonly text: string;
  readonly root: Clause;
  /** The terms are in the order written, repeats included. */
  readonly terms: readonly Term[];
}

/** A manifest may write this dialect without a warning. */
export const STRICT: Dialect = { slashIsOr: true };
/** This dialect takes all that old crates get away with. */
export const LAX: Dialect = { slashIsOr: true, deprecatedIds: true, plusOnGnuIds: true, informalNames: true };

const MAX_LENGTH = 16_384;
/** spdx-expression-parse is given this in place of an id that it does not know. */
const STAND_INS = { license: "Fair", exception: "Swift-exception" };

export function parseExpression(text: string, dialect: Dialect): Expression | SyntaxProblem {
  if (text.length > MAX_LENGTH) {
    const problem = `the expression is longer than ${MAX_LENGTH} characters`;
    return { problem, span: { start: 0, end: 1 }, isTooLarge: true };
  }
  const tokens = tokenize(text, dialect);
  return findProblem(tokens, text.length, dialect) ?? assemble(text, tokens);
}

export function isProblem(result: Expression | Licensee | SyntaxProblem): result is SyntaxProblem {
  return "problem" in result;
}

/** Reads an entry of an allow list: one id, deprecated or not and in any letter case, perhaps with an exception. */
export function parseLicensee(text: string): Licensee | SyntaxProblem {
  const dialect = { deprecatedIds: true, anyLetterCase: true };
  const tokens = tokenize(text, dialect);
  const surplus = tokens.find(({ kind }) => ["AND", "OR", "(", ")", "+"].includes(kind));
  if (surplus)
    return { problem: `an entry names one license, so it cannot have '${surplus.text}'`, span: surplus.span };
  return findProblem(tokens, text.length, dialect) ?? { id: tokens[0]?.text ?? "", exception: tokens[2]?.text };
}

/** Makes the expression that asks for all of the given ids. */
export function allOf(ids: readonly string[]): Expression {
  const text = ids.join(" AND ");
  const expression = parseExpression(text, LAX);
  if (isProblem(expression)) throw new RangeError(`'${text}' is not an expression: ${expression.problem}`);
  return expression;
}

/** spdx-expression-parse reads the expression in SPDX's own spelling. It gives no positions, so the tokens add those. */
function assemble(text: string, written: readonly SpdxToken[]): Expression {
  const tokens = withGnuPlusInIds(written);
  const runs = termRuns(tokens);
  const terms: Term[] = [];
  const nextTerm = (leaf: parseSpdx.LicenseInfo): Term => {
    const term = termOf(leaf, runs[terms.length] ?? []);
    terms.push(term);
    return term;
  };
  return { text, terms, root: toClause(parseSpdx(tokens.map(spell).join("")), nextTerm) };
}

function withGnuPlusInIds(tokens: readonly SpdxToken[]): SpdxToken[] {
  return tokens.flatMap((token, index) => {
    const next = tokens[index + 1];
    if (token.kind === "+" && isGnu(tokens[index - 1]?.text ?? "")) return [];
    if (next?.kind !== "+" || !isGnu(token.text)) return [token];
    return [{ ...token, text: orLaterId(token.text), span: { start: token.span.start, end: next.span.end } }];
  });
}

function spell({ kind, text }: SpdxToken): string {
  if (kind === "+") return kind;
  if (kind !== "license" && kind !== "reference" && kind !== "exception") return ` ${kind}`;
  return ` ${isKnownToLibraries(text) ? text : STAND_INS[kind === "exception" ? kind : "license"]}`;
}

/** Returns the tokens of each term, in the order written. */
function termRuns(tokens: readonly SpdxToken[]): SpdxToken[][] {
  const runs: SpdxToken[][] = [];
  for (const token of tokens) {
    if (token.kind === "license" || token.kind === "reference") runs.push([token]);
    else if (token.kind === "+" || token.kind === "exception") runs.at(-1)?.push(token);
  }
  return runs;
}

function termOf({ license, plus, exception }: parseSpdx.LicenseInfo, run: readonly SpdxToken[]): Term {
  const [first, last] = [run[0], run.at(-1)];
  if (!first || !last) throw new RangeError(`${license} was not among the tokens`);
  return {
    id: license === STAND_INS.license ? first.text : license,
    orLater: plus === true,
    exception: exception === STAND_INS.exception ? last.text : exception,
    span: { start: first.span.start, end: last.span.end },
  };
}

function toClause(node: parseSpdx.Info, nextTerm: (leaf: parseSpdx.LicenseInfo) => Term): Clause {
  if ("license" in node) return nextTerm(node);
  // A row of one operator arrives as a chain that leans to the right.
  const operands: Clause[] = [];
  let rest: parseSpdx.Info = node;
  for (; "conjunction" in rest && rest.conjunction === node.conjunction; rest = rest.right) {
    operands.push(toClause(rest.left, nextTerm));
  }
  operands.push(toClause(rest, nextTerm));
  return { operator: node.conjunction === "and" ? "AND" : "OR", operands };
}
