import parseSpdx from "spdx-expression-parse";
import type { Span } from "../../base/place.ts";
import { findProblem, orLaterId, type Problem } from "./grammar.ts";
import { isGnu } from "./ids.ts";
import { type Dialect, type Token, tokenize } from "./tokens.ts";

/** One license as a policy allows it. */
export interface Licensee {
  /** An SPDX id or a `LicenseRef-`. */
  readonly id: string;
  readonly exception: string | undefined;
}

/** One license as an expression asks for it. */
export interface Term extends Licensee {
  /** Written with `+`. Never set on a GNU license, whose id says so. */
  readonly orLater: boolean;
  /** Where it is in the expression's text, its exception included. */
  readonly span: Span;
}

export interface Junction {
  readonly operator: "AND" | "OR";
  readonly operands: readonly Clause[];
}

export type Clause = Term | Junction;

export interface Expression {
  /** As written. */
  readonly text: string;
  readonly root: Clause;
  /** In the order written, repeats included. */
  readonly terms: readonly Term[];
}

/** What a manifest may write without a warning. */
export const STRICT: Dialect = { slashIsOr: true };
/** All that old crates get away with. */
export const LAX: Dialect = { slashIsOr: true, deprecatedIds: true, plusOnGnuIds: true, informalNames: true };

const MAX_LENGTH = 16_384;
const PLACEHOLDER = "LicenseRef-";

export function parseExpression(text: string, dialect: Dialect): Expression | Problem {
  if (text.length > MAX_LENGTH) {
    const problem = `the expression is longer than ${MAX_LENGTH} characters`;
    return { problem, span: { start: 0, end: 1 }, isTooLarge: true };
  }
  const tokens = tokenize(text, dialect);
  return findProblem(tokens, text.length, dialect) ?? assemble(text, tokens);
}

export function isProblem(result: Expression | Licensee | Problem): result is Problem {
  return "problem" in result;
}

/** Reads an entry of an allow list: one id, deprecated or not and in any letter case, perhaps with an exception. */
export function parseLicensee(text: string): Licensee | Problem {
  const dialect = { deprecatedIds: true, anyLetterCase: true };
  const tokens = tokenize(text, dialect);
  const surplus = tokens.find(({ kind }) => ["AND", "OR", "(", ")", "+"].includes(kind));
  if (surplus)
    return { problem: `an entry names one license, so it cannot have '${surplus.text}'`, span: surplus.span };
  return findProblem(tokens, text.length, dialect) ?? { id: tokens[0]?.text ?? "", exception: tokens[2]?.text };
}

/** The expression that asks for all of the given ids. */
export function allOf(ids: readonly string[]): Expression {
  const text = ids.join(" AND ");
  const expression = parseExpression(text, LAX);
  if (isProblem(expression)) throw new RangeError(`'${text}' is not an expression: ${expression.problem}`);
  return expression;
}

/** The library gives no positions and knows fewer ids, so it is handed numbered placeholders for the terms. */
function assemble(text: string, tokens: readonly Token[]): Expression {
  const terms: Term[] = [];
  const skeleton: string[] = [];
  for (const [index, token] of tokens.entries()) {
    if (token.kind === "license" || token.kind === "reference") {
      skeleton.push(`${PLACEHOLDER}${terms.length}`);
      terms.push(readTerm(token, tokens.slice(index + 1, index + 4)));
    } else if (token.kind !== "+" && token.kind !== "WITH" && token.kind !== "exception") {
      skeleton.push(token.kind);
    }
  }
  return { text, terms, root: toClause(parseSpdx(skeleton.join(" ")), terms) };
}

function readTerm(license: Token, following: readonly Token[]): Term {
  const plus = following[0]?.kind === "+" ? following[0] : undefined;
  const [keyword, addition] = plus ? following.slice(1) : following;
  const exception = keyword?.kind === "WITH" ? addition : undefined;
  const plusIsInId = plus !== undefined && isGnu(license.text);
  return {
    id: plusIsInId ? orLaterId(license.text) : license.text,
    orLater: plus !== undefined && !plusIsInId,
    exception: exception?.text,
    span: { start: license.span.start, end: (exception ?? plus ?? license).span.end },
  };
}

function toClause(node: parseSpdx.Info, terms: readonly Term[]): Clause {
  if ("license" in node) {
    const term = terms[Number(node.license.slice(PLACEHOLDER.length))];
    if (!term) throw new RangeError(`no term for ${node.license}`);
    return term;
  }
  // A row of one operator arrives as a chain that leans to the right.
  const operands: Clause[] = [];
  let rest: parseSpdx.Info = node;
  for (; "conjunction" in rest && rest.conjunction === node.conjunction; rest = rest.right) {
    operands.push(toClause(rest.left, terms));
  }
  operands.push(toClause(rest, terms));
  return { operator: node.conjunction === "and" ? "AND" : "OR", operands };
}
