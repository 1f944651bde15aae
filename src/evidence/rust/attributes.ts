import type { Range, Tokens } from "./tokens.ts";

/** Past this depth a condition counts as one that may hold. */
const MAX_NESTING = 32;
/** None of these is set when Cargo builds a dependency. */
const NEVER_SET = ["test", "doctest", "false"];
const ITEM_WORDS = "async const enum extern fn impl macro_rules mod static struct trait type unsafe use".split(" ");

/** Returns the attributes that stand in a row from `start`, and where what they belong to begins. */
export function attributesAt(tokens: Tokens, start: number): { attributes: Range[]; end: number } {
  const attributes: Range[] = [];
  let end = start;
  for (; tokens.text(end) === "#" && tokens.text(end + 1) === "["; end = tokens.after(end + 1)) {
    attributes.push(tokens.inside(end + 1));
  }
  return { attributes, end };
}

export function afterVisibility(tokens: Tokens, index: number): number {
  if (tokens.text(index) !== "pub") return index;
  return tokens.text(index + 1) === "(" ? tokens.after(index + 1) : index + 1;
}

/** Returns the files or directories that `#[path]` may name. Without `isCertain`, the usual place may apply too. */
export function pathsIn(tokens: Tokens, attributes: readonly Range[]): { paths: Range[]; isCertain: boolean } {
  const paths: Range[] = [];
  const pending = [...attributes];
  for (const { start, end } of pending) {
    if (tokens.name(start) === "path" && tokens.text(start + 1) === "=") paths.push({ start: start + 2, end });
    if (tokens.name(start) !== "cfg_attr") continue;
    const [condition, ...applied] = tokens.items(start + 1);
    if (condition && holds(tokens, condition) !== false) for (const each of applied) pending.push(each);
  }
  return { paths, isCertain: attributes.some(({ start }) => tokens.name(start) === "path") };
}

/** Leaves out what only tests compile. In doubt it leaves out too little. */
export function withoutTests(tokens: Tokens): Tokens {
  return tokens.without((index) => {
    if (tokens.text(index) !== "#") return undefined;
    if (tokens.text(index + 1) === "!") return endOfTestScope(tokens, index);
    // Among arguments and generic parameters, the end of what an attribute belongs to cannot be told from brackets.
    if (!followsStatement(tokens, index)) return undefined;
    const { attributes, end } = attributesAt(tokens, index);
    return attributes.some((each) => isForTests(tokens, each)) ? endOfItem(tokens, end) : undefined;
  });
}

/** `if` is that of `cfg_if!`. */
function followsStatement(tokens: Tokens, index: number): boolean {
  const before = tokens.text(index - 1);
  const isAfterInnerAttribute = before === "]" && tokens.text(tokens.parent(index - 1) - 1) === "!";
  return isAfterInnerAttribute || ["", ";", "{", "}", "if"].includes(before);
}

function endOfTestScope(tokens: Tokens, index: number): number | undefined {
  const isOff = tokens.text(index + 2) === "[" && isForTests(tokens, tokens.inside(index + 2));
  return isOff && followsStatement(tokens, index) ? tokens.find(index, []) : undefined;
}

function isForTests(tokens: Tokens, { start, end }: Range): boolean {
  if (end === start + 1) return tokens.text(start) === "test";
  const [condition] = tokens.text(start) === "cfg" ? tokens.items(start + 1) : [];
  return condition !== undefined && holds(tokens, condition) === false;
}

function endOfItem(tokens: Tokens, start: number): number {
  const first = tokens.text(afterVisibility(tokens, start));
  const end = tokens.find(start, ITEM_WORDS.includes(first) ? [";", "{"] : [";", "{", ","]);
  return [";", "{", ","].includes(tokens.text(end)) ? tokens.after(end) : end;
}

/** The result is undefined where it depends on the target or the features. */
function holds(tokens: Tokens, { start, end }: Range, depth = 0): boolean | undefined {
  const word = tokens.text(start);
  if (end === start + 1) return NEVER_SET.includes(word) ? false : undefined;
  if (tokens.text(start + 1) !== "(" || depth > MAX_NESTING) return undefined;
  const parts = tokens.items(start + 1).map((part) => holds(tokens, part, depth + 1));
  if (word === "all" && parts.includes(false)) return false;
  if (word === "any" && parts.includes(true)) return true;
  if (parts.includes(undefined)) return undefined;
  if (word === "not") return !parts[0];
  return word === "all" || (word === "any" ? false : undefined);
}
