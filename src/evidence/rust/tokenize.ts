import { type Token, Tokens } from "./tokens.ts";

export interface Tokenized {
  /** They go as far as the text could be read. */
  readonly tokens: Tokens;
  readonly fault: { readonly line: number; readonly reason: string } | undefined;
}

const WHITESPACE = /[\t-\r \x85\u200e\u200f\u2028\u2029]+/y;
const ASCII_NAME = /\w*/y;
const NAME_PART = /\p{XID_Continue}{1,1024}/uy;
const NAME_START = /[_\p{XID_Start}]/uy;
const CHARACTER = /'(?:[^\\'\n]|\\(?:u\{[\da-fA-F_]{0,64}\}|x[\da-fA-F]{2}|.))'/uy;
const HASHES = /#{0,255}"/y;
const COMMENT_MARK = /\/\*|\*\//g;
const STRING_MARK = /["\\]/g;
const ESCAPE = /\\(?:x([\da-fA-F]{2})|u\{([\da-fA-F_]{1,64})\}|\r?\n[ \t\r\n]*|(.))/gs;
const SIMPLE_ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", 0: "\0" };

/** Splits Rust source as the compiler does. Comments are dropped, documentation included. */
export function tokenize(text: string, maxTokens = Number.POSITIVE_INFINITY): Tokenized {
  return new Lexer(text.startsWith("\uFEFF") ? text.slice(1) : text).run(maxTokens);
}

class Lexer {
  private readonly text: string;
  private readonly tokens: Token[] = [];
  private position = 0;
  private line = 1;
  private lineEnd: number;
  private fault: Tokenized["fault"];

  constructor(text: string) {
    this.text = text;
    this.lineEnd = this.endOfLine(0);
  }

  run(maxTokens: number): Tokenized {
    this.skipShebang();
    for (this.skipBlanks(); this.position < this.text.length; this.skipBlanks()) {
      if (this.tokens.length >= maxTokens) this.fail("there is more code than the limit");
      else this.readToken();
    }
    const tokens = new Tokens(this.tokens);
    const line = tokens.unpairedLine;
    return { tokens, fault: this.fault ?? (line ? { line, reason: "a bracket has no partner" } : undefined) };
  }

  /** `#![...]` is an attribute, even with blanks and plain comments before the bracket. */
  private skipShebang(): void {
    if (!this.text.startsWith("#!")) return;
    const ahead = new Lexer(this.text);
    ahead.position = 2;
    ahead.skipBlanks(/\/\/(?:!|\/(?!\/))|\/\*(?:!|\*(?![*/]))/y);
    if (this.text[ahead.position] !== "[") this.position = this.lineEnd;
  }

  private skipBlanks(stop?: RegExp): void {
    for (;;) {
      this.position = this.endOf(WHITESPACE, this.position) ?? this.position;
      if (this.text[this.position] !== "/" || (stop && this.endOf(stop, this.position))) return;
      const next = this.text[this.position + 1];
      if (next === "/") this.position = this.endOfLine(this.position);
      else if (next === "*") this.skipBlockComment();
      else return;
    }
  }

  private skipBlockComment(): void {
    COMMENT_MARK.lastIndex = this.position + 2;
    for (let depth = 1; depth > 0; ) {
      const mark = COMMENT_MARK.exec(this.text);
      if (!mark) {
        this.fail("a comment has no end");
        return;
      }
      depth += mark[0] === "/*" ? 1 : -1;
    }
    this.position = COMMENT_MARK.lastIndex;
  }

  private readToken(): void {
    const { text, position } = this;
    const first = text.charAt(position);
    if (first === '"') this.readString(position + 1);
    else if (first === "'") this.readCharacterOrLifetime(position);
    else if (first >= "0" && first <= "9") this.take("other", this.endOfName(position));
    else if (this.startsName(position)) this.readNameOrPrefixed();
    else this.take("mark", position + (text.startsWith("::", position) ? 2 : 1));
  }

  private readNameOrPrefixed(): void {
    const end = this.endOfName(this.position);
    const next = this.text[end];
    const prefix = next === '"' || next === "#" || next === "'" ? this.text.slice(this.position, end) : "";
    const rawStart = ["r", "br", "cr"].includes(prefix) ? this.endOf(HASHES, end) : undefined;
    if (rawStart) this.readRawString(rawStart, rawStart - end - 1);
    else if (next === '"' && (prefix === "b" || prefix === "c")) this.readString(end + 1);
    else if (next === "'" && prefix === "b") this.readCharacterOrLifetime(end);
    else if (next === "#" && prefix === "r" && this.startsName(end + 1)) {
      const nameEnd = this.endOfName(end + 1);
      this.take("name", nameEnd, this.text.slice(end + 1, nameEnd));
    } else this.take("name", end);
  }

  private readCharacterOrLifetime(quote: number): void {
    const characterEnd = this.endOf(CHARACTER, quote);
    const isRawLifetime = this.text.startsWith("r#", quote + 1) && this.startsName(quote + 3);
    this.take("other", characterEnd ? this.endOfSuffix(characterEnd) : this.endOfName(quote + (isRawLifetime ? 3 : 1)));
  }

  private readString(start: number): void {
    STRING_MARK.lastIndex = start;
    let mark = STRING_MARK.exec(this.text);
    for (; mark?.[0] === "\\"; mark = STRING_MARK.exec(this.text)) STRING_MARK.lastIndex++;
    if (mark) this.take("string", this.endOfSuffix(mark.index + 1), unescaped(this.text.slice(start, mark.index)));
    else this.fail("a string has no end");
  }

  private readRawString(start: number, hashes: number): void {
    const end = this.text.indexOf(`"${"#".repeat(hashes)}`, start);
    if (end >= 0) this.take("string", this.endOfSuffix(end + 1 + hashes), this.text.slice(start, end));
    else this.fail("a string has no end");
  }

  private take(kind: Token["kind"], end: number, value?: string): void {
    const text = kind === "string" ? '"' : this.text.slice(this.position, end);
    this.tokens.push({ kind, text, value: value ?? text, line: this.currentLine() });
    this.position = end;
  }

  private fail(reason: string): void {
    this.fault = { line: this.currentLine(), reason };
    this.position = this.text.length;
  }

  private currentLine(): number {
    for (; this.lineEnd < this.position; this.line++) this.lineEnd = this.endOfLine(this.lineEnd + 1);
    return this.line;
  }

  private endOfLine(from: number): number {
    const end = this.text.indexOf("\n", from);
    return end < 0 ? this.text.length : end;
  }

  private startsName(index: number): boolean {
    return this.endOf(NAME_START, index) !== undefined;
  }

  /** A literal takes the name that touches it, so the `r` of `""r"\"` begins no raw string. */
  private endOfSuffix(index: number): number {
    return this.startsName(index) ? this.endOfName(index) : index;
  }

  private endOfName(start: number): number {
    let end = this.endOf(ASCII_NAME, start) ?? start;
    if (this.text.charCodeAt(end) < 0x80) return end;
    for (let more = this.endOf(NAME_PART, end); more; more = this.endOf(NAME_PART, end)) end = more;
    return end;
  }

  private endOf(pattern: RegExp, start: number): number | undefined {
    pattern.lastIndex = start;
    return pattern.test(this.text) ? pattern.lastIndex : undefined;
  }
}

function unescaped(written: string): string {
  if (!written.includes("\\")) return written;
  return written.replace(ESCAPE, (_, byte?: string, point?: string, simple?: string) => {
    if (simple !== undefined) return SIMPLE_ESCAPES[simple] ?? simple;
    const digits = byte ?? point?.replaceAll("_", "");
    if (digits === undefined) return "";
    const code = Number.parseInt(digits, 16);
    return code <= 0x10ffff ? String.fromCodePoint(code) : "\uFFFD";
  });
}
