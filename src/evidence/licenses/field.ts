import { memoized } from "../../base/memoize.ts";
import { type Expression, isProblem, LAX, parseExpression, STRICT } from "./spdx/expression.ts";
import type { SyntaxProblem } from "./spdx/grammar.ts";

export interface LicenseField {
  readonly text: string;
  /** It is absent if the field is empty or beyond repair. */
  readonly expression: Expression | undefined;
  /** The first problem stops a strict reading. A second, if there is one, stops a lax reading. */
  readonly problems: readonly SyntaxProblem[];
}

/** Equal texts give the same object, so whatever follows from a field need be worked out only once. */
export const readLicenseField = memoized((text: string): LicenseField => {
  if (text === "") return { text, expression: undefined, problems: [] };
  const strict = parseExpression(text, STRICT);
  if (!isProblem(strict)) return { text, expression: strict, problems: [] };
  const lax = parseExpression(text, LAX);
  if (!isProblem(lax)) return { text, expression: lax, problems: [strict] };
  const isSame = lax.span.start === strict.span.start && lax.span.end === strict.span.end;
  return { text, expression: undefined, problems: isSame ? [strict] : [strict, lax] };
});
