import type { Span } from "../../../base/place.ts";
import { type IdKind, isDeprecated, isGnu, kindOfId } from "./ids.ts";
import type { Dialect, SpdxToken } from "./tokens.ts";

/** A problem tells why a text is not an expression. */
export interface SyntaxProblem {
  readonly problem: string;
  readonly span: Span;
  /** This is set when the cause is a word that is no id of the kind expected there. */
  readonly unknown?: { readonly word: string; readonly expected: IdKind };
  /** The text is beyond a limit, so it was not read and may well be valid. */
  readonly isTooLarge?: boolean;
}

const MAX_NESTING = 64;

type Kind = SpdxToken["kind"] | "end";

const OPERAND: readonly Kind[] = ["license", "reference", "("];
const CONTINUATION: readonly Kind[] = ["AND", "OR", ")", "end"];
const FOLLOWERS: Readonly<Record<SpdxToken["kind"], readonly Kind[]>> = {
  AND: OPERAND,
  OR: OPERAND,
  "(": OPERAND,
  license: [...CONTINUATION, "WITH", "+"],
  reference: [...CONTINUATION, "WITH"],
  "+": [...CONTINUATION, "WITH"],
  WITH: ["exception"],
  exception: CONTINUATION,
  ")": CONTINUATION,
  unknown: [],
};

/** Finds the first fault in a row of tokens, and its place, which spdx-expression-parse would not tell. */
export function findProblem(tokens: readonly SpdxToken[], length: number, dialect: Dialect): SyntaxProblem | undefined {
  const open: SpdxToken[] = [];
  let previous: SpdxToken | undefined;
  for (const token of tokens) {
    const problem = misplaced(token, previous) ?? outsideDialect(token, previous, dialect);
    if (problem) return problem;
    if (token.kind === ")" && !open.pop()) return { problem: "this parenthesis was never opened", span: token.span };
    if (token.kind === "(" && open.push(token) > MAX_NESTING) {
      return { problem: `parentheses nest more than ${MAX_NESTING} deep`, span: token.span, isTooLarge: true };
    }
    previous = token;
  }
  if (!previous) return { problem: "the expression is empty", span: { start: 0, end: length } };
  if (!FOLLOWERS[previous.kind].includes("end")) {
    return { problem: `expected ${expectation(previous)} after this`, span: previous.span };
  }
  const unclosed = open.at(-1);
  return unclosed && { problem: "this parenthesis is never closed", span: unclosed.span };
}

function misplaced({ kind, text, span }: SpdxToken, previous: SpdxToken | undefined): SyntaxProblem | undefined {
  const followers = previous ? FOLLOWERS[previous.kind] : OPERAND;
  if (followers.includes(kind)) return undefined;
  const expected = followers.find((follower) => follower === "license" || follower === "exception");
  if (kind !== "unknown" || !expected) return { problem: `expected ${expectation(previous)} here`, span };
  return { problem: `'${text}' is not an SPDX ${expected} id`, span, unknown: { word: text, expected } };
}

function expectation(previous: SpdxToken | undefined): string {
  if (previous?.kind === "WITH") return "an exception id";
  return !previous || FOLLOWERS[previous.kind] === OPERAND ? "a license id" : "AND or OR";
}

function outsideDialect(
  { kind, text, span }: SpdxToken,
  previous: SpdxToken | undefined,
  dialect: Dialect,
): SyntaxProblem | undefined {
  if (kind === "license" && !dialect.deprecatedIds && isDeprecated(text)) {
    const successors = kindOfId(`${text}-only`) ? `; its successors are ${text}-only and ${text}-or-later` : "";
    return { problem: `${text} is a deprecated id${successors}`, span };
  }
  if (kind !== "+" || !previous) return undefined;
  if (previous.span.end < span.start) return { problem: "a + must follow its id without a blank", span };
  if (!isGnu(previous.text) || (dialect.plusOnGnuIds && kindOfId(orLaterId(previous.text)))) return undefined;
  return { problem: "a GNU id takes the ending -or-later in place of a +", span };
}

/** Returns the id that a GNU id with a `+` stands for. */
export function orLaterId(gnuId: string): string {
  return `${gnuId.replace(/-only$/, "")}-or-later`;
}
