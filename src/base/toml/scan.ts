import { parse } from "smol-toml";
import { unlessThrown } from "../failure.ts";
import { getOrInsert } from "../memoize.ts";
import type { Span } from "../place.ts";

/** These spans say where one value of a document is written. */
export interface ValueSpans {
  /** This covers the last part of the key. The document and the items of an inline array have none. */
  key: Span | undefined;
  /** For a table that is not inline, this is its header, or else the first key that implies it. */
  value: Span;
  /** The entry runs from the key to the end of the value, or to the last pair of a table with a header. */
  entry: Span;
  /** `implied` is a table made by dotted keys or by the headers below it, or an array of `[[tables]]`. */
  form: "inline" | "header" | "implied";
  children: Map<string | number, ValueSpans> | undefined;
}

const BLANKS = /(?:[\s\uFEFF]+|#[^\n]*)?/y;
const BARE_KEY = /[\w-]*/y;
const BARE_VALUE = /(?:[^,\]}#\r\n]*[^,\]}#\s])?/y;
const MAX_DEPTH = 1000;

/** Finds the place of every value. It does not validate: on text that is not TOML it gives what it could make out. */
export function scan(text: string, part: Span = { start: 0, end: text.length }): ValueSpans {
  return new TomlScanner(text.slice(0, part.end), part.start).document();
}

/** A comment runs from its `#` to the end of its line. */
export function commentsIn(text: string): Span[] {
  const comments: Span[] = [];
  new TomlScanner(text, 0, comments).document();
  return comments;
}

interface Key extends Span {
  readonly name: string;
}

class TomlScanner {
  private readonly text: string;
  private readonly comments: Span[] | undefined;
  private at: number;

  constructor(text: string, start: number, comments?: Span[]) {
    this.comments = comments;
    this.text = text;
    this.at = start;
  }

  document(): ValueSpans {
    const root = implied({ start: 0, end: 0 });
    root.key = undefined;
    let table = root;
    while (this.skipBlanks() !== undefined) {
      const start = this.at;
      if (this.text[start] === "[") table = this.header(root);
      else this.pair(table, 0);
      if (table !== root) table.entry = { start: table.entry.start, end: this.at };
      if (this.at === start) this.at++;
    }
    return root;
  }

  private header(root: ValueSpans): ValueSpans {
    const start = this.at;
    const brackets = this.text[start + 1] === "[" ? 2 : 1;
    this.at += brackets;
    const keys = this.keys();
    this.at = Math.min(this.at + brackets, this.text.length);
    const span = { start, end: this.at };
    const named = descend(root, keys, span);
    const table = brackets === 2 ? childOf(named, named.children?.size ?? 0, span) : named;
    return Object.assign(table, { key: keys.at(-1), value: span, entry: span, form: "header" });
  }

  private pair(table: ValueSpans, depth: number): void {
    const start = this.at;
    const keys = this.keys();
    if (this.text[this.at] !== "=") return;
    this.at++;
    this.skipBlanks();
    const located = descend(table, keys);
    this.value(located, depth);
    located.entry = { start, end: this.at };
  }

  private keys(): Key[] {
    const keys: Key[] = [];
    for (;;) {
      const first = this.skipBlanks();
      const start = this.at;
      const isQuoted = first === '"' || first === "'";
      if (isQuoted) this.skipString(first);
      else this.skip(BARE_KEY);
      const written = this.text.slice(start, this.at);
      keys.push({ name: isQuoted ? unquoted(written) : written, start, end: this.at });
      if (this.skipBlanks() !== ".") return keys;
      this.at++;
    }
  }

  private value(located: ValueSpans, depth: number): void {
    const start = this.at;
    const first = this.text[start];
    if (first === '"' || first === "'") this.skipString(first);
    else if ((first === "[" || first === "{") && depth < MAX_DEPTH) this.members(located, first === "[", depth + 1);
    else this.skip(BARE_VALUE);
    located.value = located.entry = { start, end: this.at };
    located.form = "inline";
  }

  private members(parent: ValueSpans, isArray: boolean, depth: number): void {
    this.at++;
    for (let next = this.skipBlanks(); next !== undefined; next = this.skipBlanks()) {
      const start = this.at;
      if (next === "]" || next === "}") {
        this.at++;
        return;
      }
      if (next !== "," && isArray) {
        const item = childOf(parent, parent.children?.size ?? 0, parent.value);
        item.key = undefined;
        this.value(item, depth);
      } else if (next !== ",") this.pair(parent, depth);
      if (this.at === start) this.at++;
    }
  }

  private skipString(quote: string): void {
    const { text } = this;
    const fence = text[this.at + 1] === quote && text[this.at + 2] === quote ? quote.repeat(3) : quote;
    let end = text.indexOf(fence, this.at + fence.length);
    while (end >= 0 && quote === '"' && isEscaped(text, end)) end = text.indexOf(fence, end + 1);
    this.at = end < 0 ? text.length : end + fence.length;
    // A multi-line string may end in one or two quotes of its own.
    while (fence !== quote && text[this.at] === quote) this.at++;
  }

  /** Gives the character after the blanks and comments. */
  private skipBlanks(): string | undefined {
    while (this.text.charCodeAt(this.at) <= 0x23 || this.text[this.at] === "\uFEFF") {
      const start = this.at;
      if (!this.skip(BLANKS)) break;
      if (this.text[start] === "#") this.comments?.push({ start, end: this.at });
    }
    return this.text[this.at];
  }

  private skip(pattern: RegExp): boolean {
    const start = this.at;
    pattern.lastIndex = start;
    if (pattern.test(this.text)) this.at = pattern.lastIndex;
    return this.at > start;
  }
}

function isEscaped(text: string, offset: number): boolean {
  let backslashes = 0;
  while (text[offset - backslashes - 1] === "\\") backslashes++;
  return backslashes % 2 === 1;
}

function unquoted(written: string): string {
  if (!written.includes("\\")) return written.slice(1, -1);
  return unlessThrown(() => String(parse(`key = ${written}`).key)) ?? written;
}

/** Follows dotted keys. On the way, an array of tables stands for its latest table. */
function descend(table: ValueSpans, keys: readonly Key[], header?: Span): ValueSpans {
  let current = table;
  for (const key of keys) {
    const latest = current.children?.get(current.children.size - 1);
    current = childOf(latest ?? current, key.name, key, header);
  }
  return current;
}

function childOf(parent: ValueSpans, name: string | number, key: Span, header?: Span): ValueSpans {
  parent.children ??= new Map();
  return getOrInsert(parent.children, name, () => implied(key, header));
}

function implied(key: Span, value: Span = key): ValueSpans {
  return { key, value, entry: value, form: "implied", children: undefined };
}
