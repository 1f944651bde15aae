import { quoteKey, quoteString } from "./toml-strings.ts";

type Plain = string | number | boolean | readonly string[];

/** This TOML is written unchanged. */
export interface Verbatim {
  readonly toml: string;
}

/** The keys are written in order. Neither `null` nor `undefined` is written; JSON reports tell them apart. */
export type TomlRecord = Readonly<Record<string, Plain | Verbatim | null | undefined>>;

export type KeyValues = readonly (readonly [string, Plain])[];

const ARRAY_WIDTH = 80;
const INLINE_TABLE_WIDTH = 120;

/** A list of one is written as its item. */
export function oneOrMany(items: readonly string[]): string | readonly string[] {
  return items.length === 1 ? (items[0] ?? items) : items;
}

export function header(...path: readonly string[]): string {
  return `[${path.map(quoteKey).join(".")}]`;
}

/** Writes a blank line, a header unless it is the top of the file, and a line for each key. */
export function block(title: string | undefined, fields: TomlRecord): string {
  let text = title === undefined ? "\n" : `\n${title}\n`;
  for (const key in fields) {
    const value = fields[key];
    if (value !== undefined && value !== null) text += `${key} = ${wrapped(key, value)}\n`;
  }
  return text;
}

/** Writes a block whose keys the user chose. */
export function pairsBlock(title: string, pairs: KeyValues): string {
  return block(title, {}) + pairs.map(([key, value]) => `${quoteKey(key)} = ${wrapped(key, value)}\n`).join("");
}

/** Writes the pairs as an inline table, if that fits on the line of `key`. */
export function inlineTable(key: string, pairs: KeyValues): Verbatim | undefined {
  const toml = `{ ${pairs.map(([name, value]) => `${quoteKey(name)} = ${inline(value)}`).join(", ")} }`;
  return widthOf(key, toml) <= INLINE_TABLE_WIDTH ? { toml } : undefined;
}

function wrapped(key: string, value: Plain | Verbatim): string {
  if (typeof value !== "object") return inline(value);
  if ("toml" in value) return value.toml;
  const line = inline(value);
  if (value.length === 0 || widthOf(key, line) <= ARRAY_WIDTH) return line;
  return `[\n${value.map((item) => `    ${quoteString(item)},\n`).join("")}]`;
}

function inline(value: Plain): string {
  if (typeof value === "string") return quoteString(value);
  return typeof value === "object" ? `[${value.map(quoteString).join(", ")}]` : String(value);
}

function widthOf(key: string, value: string): number {
  return [...`${key} = ${value}`].length;
}
