import { memoized } from "../../base/memoize.ts";

/** A `cfg` predicate is a bare name, or a key with a value. */
export interface Predicate {
  readonly key: string;
  readonly value: string | undefined;
}

export type CfgExpression =
  | { readonly kind: "all" | "any" | "not"; readonly operands: readonly CfgExpression[] }
  | { readonly kind: "literal"; readonly value: boolean }
  | ({ readonly kind: "predicate" } & Predicate);

/** A platform is the key of a `[target]` table. */
export type Platform = CfgExpression | { readonly kind: "triple"; readonly triple: string };

const MAX_CFG_DEPTH = 128;
const TOKEN = /\s*(?:(?:r#)?[A-Za-z_]\w*|"[^"]*"|[(),=])/gy;

export const tryParsePlatform = memoized((text: string): Platform | undefined => {
  if (text.startsWith("cfg(") && text.endsWith(")")) return tryParseCfg(text.slice(4, -1));
  return /^[^\s()",=]+$/.test(text) ? { kind: "triple", triple: text } : undefined;
});

export function tryParseCfg(text: string): CfgExpression | undefined {
  const matches = text.match(TOKEN) ?? [];
  if (matches.join("").length !== text.trimEnd().length) return undefined;
  const tokens = matches.map((token) => token.trim()).reverse();
  const expression = takeExpression(tokens, 0);
  return tokens.length === 0 ? expression : undefined;
}

/** `tokens` holds what is left to read, last token first. */
function takeExpression(tokens: string[], depth: number): CfgExpression | undefined {
  const word = tokens.pop();
  if (word === undefined || !/^\w/.test(word) || depth > MAX_CFG_DEPTH) return undefined;
  if (word === "all" || word === "any" || word === "not") {
    const operands = takeOperands(tokens, depth + 1);
    return operands && (word !== "not" || operands.length === 1) ? { kind: word, operands } : undefined;
  }
  const key = word.replace(/^r#/, "");
  if (!take(tokens, "=")) {
    const isLiteral = key === "true" || key === "false";
    return isLiteral ? { kind: "literal", value: key === "true" } : { kind: "predicate", key, value: undefined };
  }
  const quoted = tokens.pop();
  return quoted?.startsWith('"') ? { kind: "predicate", key, value: quoted.slice(1, -1) } : undefined;
}

function takeOperands(tokens: string[], depth: number): CfgExpression[] | undefined {
  if (!take(tokens, "(")) return undefined;
  const operands: CfgExpression[] = [];
  while (!take(tokens, ")")) {
    const operand = takeExpression(tokens, depth);
    if (!operand || !(take(tokens, ",") || tokens.at(-1) === ")")) return undefined;
    operands.push(operand);
  }
  return operands;
}

function take(tokens: string[], expected: string): boolean {
  return tokens.at(-1) === expected && tokens.pop() !== undefined;
}

/** Undefined means unknown. */
export type Truth = boolean | undefined;

/** An unknown predicate leaves the whole unknown only if the others do not settle it. */
export function evaluateCfg(expression: CfgExpression, holds: (predicate: Predicate) => Truth): Truth {
  if (expression.kind === "literal") return expression.value;
  if (expression.kind === "predicate") return holds(expression);
  const operands = expression.operands.map((operand) => evaluateCfg(operand, holds));
  const decisive = expression.kind !== "all";
  const truth = operands.includes(decisive) ? decisive : operands.includes(undefined) ? undefined : !decisive;
  return expression.kind === "not" && truth !== undefined ? !truth : truth;
}

export function hasPredicates(expression: CfgExpression): boolean {
  if (expression.kind === "literal") return false;
  return expression.kind === "predicate" || expression.operands.some(hasPredicates);
}
