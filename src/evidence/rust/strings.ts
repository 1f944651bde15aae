import { getOrInsert } from "../../base/memoize.ts";
import { constantText } from "./references.ts";
import { innermost, type Range, type Tokens } from "./tokens.ts";
import type { SourceFile } from "./walk.ts";

export interface RustExpression extends Range {
  readonly file: SourceFile;
}

export interface Literal {
  readonly value: string;
  readonly file: SourceFile;
  readonly index: number;
  /** This is set if the value is the path of a file whose content is included here. */
  readonly isIncluded?: boolean;
}

/** This bounds the tokens and characters that are looked at for all questions about one crate. */
const MAX_STEPS = 5_000_000;
const MAX_ATTRIBUTE_DEPTH = 4;
const MESSAGE_MACROS =
  /^(?:e?print(?:ln)?|panic|unreachable|todo|unimplemented|compile_error|(?:debug_)?assert(?:_eq|_ne)?|trace|debug|info|warn(?:ing)?|error|bail|anyhow|eyre|ensure|abort)$/;
const MESSAGE_METHODS = ["expect", "expect_err", "context", "wrap_err"];
const TEXT_TYPES = /^(?:str|String|OsStr|OsString|Path|PathBuf|u8)$/;
const ADDING_METHODS = ["push", "push_str", "extend", "insert"];

/** A string is only shown to a person if it stands right in a call such as `println!`, or in an attribute. */
export function isMessage(tokens: Tokens, index: number): boolean {
  let open = tokens.parent(index);
  const isFormatted = ["format", "concat"].includes(tokens.text(open - 2)) && tokens.text(open - 1) === "!";
  if (isFormatted) open = tokens.parent(open);
  if (tokens.text(open - 1) === "!" && MESSAGE_MACROS.test(tokens.text(open - 2))) return true;
  if (tokens.text(open - 2) === "." && MESSAGE_METHODS.includes(tokens.text(open - 1))) return true;
  for (let depth = 0; depth < MAX_ATTRIBUTE_DEPTH; depth++, open = tokens.parent(open)) {
    if (tokens.text(open) === "[" && tokens.text(open - (tokens.text(open - 1) === "!" ? 2 : 1)) === "#") return true;
  }
  return false;
}

/**
 * Tells which strings may end up in an expression: through variables, constants, fields, parameters and the results of
 * functions. Order and branches are ignored, and functions and fields of one name count as one.
 */
export class StringFlow {
  /** This holds what each variable, constant, field, parameter or result is given. */
  private readonly given = new Map<string, RustExpression[]>();
  /** This tells which parameter a variable is. */
  private readonly parameters = new Map<string, string>();
  /** This holds the answer of `functionAround` for each token. */
  private readonly owners = new Map<SourceFile, Int32Array>();
  private steps = 0;

  constructor(files: readonly SourceFile[]) {
    const functions = new Set<string>();
    for (const file of files) this.readFunctions(file, functions);
    for (const file of files) {
      for (let index = 0; index < file.tokens.all.length; index++) this.readAt(file, index, functions);
    }
  }

  /** Tells whether some question went unanswered for the limit. */
  get isCutShort(): boolean {
    return this.steps > MAX_STEPS;
  }

  /** Counts work against the limit, and returns false once that is reached. */
  spend(steps: number): boolean {
    this.steps += steps;
    return !this.isCutShort;
  }

  /** Returns the index of the name of the function around a token, or 0 outside any. */
  functionAround(file: SourceFile, index: number): number {
    return this.owners.get(file)?.[index] ?? 0;
  }

  /** Those that are written in the expressions come first. Messages are left out. */
  literalsIn(expressions: readonly RustExpression[]): Literal[] {
    const literals: Literal[] = [];
    const seen = new Set<string>();
    const pending = [...expressions];
    const follow = (key: string | undefined): void => {
      if (key === undefined || seen.has(key)) return;
      seen.add(key);
      const given = this.given.get(key) ?? [];
      if (this.spend(given.length)) for (const expression of given) pending.push(expression);
      follow(this.parameters.get(key));
    };
    for (const { file, start, end } of pending) {
      for (let index = start; index < end && this.spend(1); index++) {
        const literal = literalAt(file, index);
        if (literal) literals.push(literal);
        if (literal && !this.spend(literal.value.length >> 3)) break;
        for (const key of this.keysAt(file, index, literal)) follow(key);
        if (literal && file.tokens.isMacroCall(index)) index = file.tokens.after(index + 2) - 1;
      }
    }
    return literals;
  }

  private keysAt(file: SourceFile, index: number, literal: Literal | undefined): string[] {
    const { tokens } = file;
    const variable = (name: string): string[] => [this.variableKey(file, index, name), `constant ${name}`];
    if (literal) return [...literal.value.matchAll(/\{(\w{1,100})[:}]/g)].flatMap(([, name = ""]) => variable(name));
    const name = tokens.name(index);
    if (name === undefined) return [];
    if (tokens.text(index + 1) === "(") return [`result ${name}`];
    return tokens.text(index - 1) === "." ? [`field ${name}`] : variable(name);
  }

  private variableKey(file: SourceFile, index: number, name: string): string {
    return `${file.path} ${this.functionAround(file, index)} ${name}`;
  }

  private give(key: string, expression: RustExpression): void {
    getOrInsert(this.given, key, () => []).push(expression);
  }

  private readFunctions(file: SourceFile, functions: Set<string>): void {
    const { tokens } = file;
    const owners = new Int32Array(tokens.all.length);
    this.owners.set(file, owners);
    const open: Range[] = [];
    for (let index = 0; index < owners.length; index++) {
      owners[index] = innermost(open, index)?.start ?? 0;
      const name = tokens.text(index) === "fn" ? tokens.name(index + 1) : undefined;
      const body = name === undefined ? index : this.endOf(tokens, index + 1, ["{", ";", "fn"]);
      if (name === undefined || tokens.text(body) !== "{") continue;
      open.push({ start: index + 1, end: tokens.after(body) });
      functions.add(name);
      this.readSignature(file, index + 1, body);
    }
  }

  private readSignature(file: SourceFile, at: number, body: number): void {
    const { tokens } = file;
    const name = tokens.name(at);
    const list = tokens.find(at, ["("], body);
    const named = tokens.items(list).flatMap(({ start, end }) => {
      const colon = tokens.find(start, [":"], end);
      return colon < end ? [tokens.name(colon - 1)] : [];
    });
    for (const [place, parameter] of named.entries()) {
      this.parameters.set(`${file.path} ${at} ${parameter}`, `parameter ${place} ${name}`);
    }
    const result = tokens.all.slice(tokens.after(list), Math.min(body, tokens.after(list) + 40));
    if (!result.some(({ text }) => TEXT_TYPES.test(text))) return;
    const { start, end } = tokens.inside(body);
    let tail = start;
    for (let index = start; index < end; index = tokens.after(index)) if (tokens.text(index) === ";") tail = index + 1;
    this.give(`result ${name}`, { file, start: tail, end });
  }

  private readAt(file: SourceFile, index: number, functions: ReadonlySet<string>): void {
    const { tokens } = file;
    const name = tokens.name(index);
    if (name === undefined) return;
    const [word, before, next] = [tokens.text(index), tokens.text(index - 1), tokens.text(index + 1)];
    const rest = (start: number, ...stops: string[]): RustExpression => ({
      file,
      start,
      end: this.endOf(tokens, start, stops),
    });
    if (["let", "for", "const", "static"].includes(word)) this.readBinding(file, index);
    else if (word === "match") this.readMatch(file, index);
    else if (word === "return")
      this.give(`result ${tokens.name(this.functionAround(file, index))}`, rest(index + 1, ";", ","));
    else if (next === ":" && (before === "{" || before === ",") && tokens.text(tokens.parent(index)) === "{") {
      this.give(`field ${name}`, rest(index + 2, ","));
    } else if (next === "=" && !["=", ">"].includes(tokens.text(index + 2)) && before !== "let" && before !== "mut") {
      this.give(before === "." ? `field ${name}` : this.variableKey(file, index, name), rest(index + 2, ";", ","));
    } else if (next === "." && ADDING_METHODS.includes(tokens.text(index + 2))) {
      this.give(this.variableKey(file, index, name), { file, ...tokens.inside(index + 3) });
    } else if (next === "(" && before !== "fn" && functions.has(name) && name !== "new") {
      for (const [place, range] of tokens.items(index + 1).entries()) {
        this.give(`parameter ${place} ${name}`, { file, ...range });
      }
    }
  }

  private readBinding(file: SourceFile, index: number): void {
    const { tokens } = file;
    const word = tokens.text(index);
    const sign = this.endOf(tokens, index + 1, ["=", "in", ";", "{", "let", "for", "fn"]);
    if (tokens.text(sign) !== (word === "for" ? "in" : "=")) return;
    const isHead = word === "for" || ["if", "while", "&"].includes(tokens.text(index - 1));
    const value = { file, start: sign + 1, end: this.endOf(tokens, sign + 1, isHead ? ["{"] : [";"]) };
    const patternEnd = Math.min(tokens.find(index, [":"], sign), index + 64);
    for (let at = index + 1; at < patternEnd; at++) {
      const name = tokens.name(at);
      if (name === undefined || name === "mut" || name === "ref" || tokens.opens(at + 1)) continue;
      this.give(word === "const" || word === "static" ? `constant ${name}` : this.variableKey(file, at, name), value);
    }
  }

  /** Reads `match value { Some(name) => ... }`. */
  private readMatch(file: SourceFile, index: number): void {
    const { tokens } = file;
    const arms = this.endOf(tokens, index + 1, ["{", "match"]);
    const { start, end } = tokens.inside(arms);
    for (let at = start; at < end; at = tokens.after(at)) {
      const name = ["Some", "Ok"].includes(tokens.text(at)) ? tokens.name(tokens.after(at + 1) - 2) : undefined;
      if (name !== undefined) this.give(this.variableKey(file, at, name), { file, start: index + 1, end: arms });
    }
  }

  /** Finds the first of `stops` at the depth of `start`, or else the end of the group. */
  private endOf(tokens: Tokens, start: number, stops: readonly string[]): number {
    let index = start;
    while (!stops.includes(tokens.text(index)) && !")]}".includes(tokens.text(index)) && this.spend(1 / 8)) {
      index = tokens.after(index);
    }
    return index;
  }
}

/** A literal is a string that is no message, a `concat!` of strings, or an included file. */
export function literalAt(file: SourceFile, index: number): Literal | undefined {
  const { tokens } = file;
  const token = tokens.all[index];
  if (token?.kind === "string") return isMessage(tokens, index) ? undefined : { value: token.value, file, index };
  const included = file.data.get(index);
  if (included !== undefined) return { value: included, file, index, isIncluded: true };
  if (token?.text !== "concat" || isMessage(tokens, index)) return undefined;
  const value = constantText(tokens, { start: index, end: tokens.after(index + 2) });
  return value === undefined ? undefined : { value, file, index };
}
