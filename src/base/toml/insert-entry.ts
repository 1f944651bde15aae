import type { KeyPath } from "../place.ts";
import { formatKey, formatPair, formatValue } from "./format.ts";
import { locatePath } from "./locate.ts";
import { isTable } from "./parse.ts";
import type { ValueSpans } from "./scan.ts";

/** Gives a key the value `written`, which is TOML text, and creates the tables above it as needed. */
export function setEntry(text: string, keyPath: KeyPath, written: string): string {
  const chain = locatePath({ path: "", text }, keyPath);
  const existing = chain[keyPath.length];
  if (existing) return text.slice(0, existing.value.start) + written + text.slice(existing.value.end);
  const depth = chain.findLastIndex((located, index) => index === 0 || located.form !== "implied");
  const holder = chain[depth] ?? chain[0];
  const keys = keyPath.slice(depth).map((key) => formatKey(String(key)));
  const pair = `${keys.join(".")} = ${written}`;
  if (holder.form === "inline") return addMember(text, holder, pair);
  const table = chain[keyPath.length - 1];
  const takesDottedKey = chain.slice(depth + 1).some(hasPairs);
  if (keys.length === 1 || takesDottedKey || (!table && depth > 0 && chain.length === depth + 1)) {
    return addLine(text, depth === 0 ? endOfPairs(holder) : holder.entry.end, pair);
  }
  const header = keyPath.slice(0, -1).filter((key) => typeof key === "string");
  return addBlock(text, [`[${header.map(formatKey).join(".")}]`, `${keys.at(-1)} = ${written}`]);
}

/** Adds an item to a list in the style of the others, or creates the list. */
export function appendItem(text: string, keyPath: readonly string[], value: unknown): string {
  const list = locatePath({ path: "", text }, keyPath)[keyPath.length];
  if (!list) return appendItem(setEntry(text, keyPath, "[]"), keyPath, value);
  if (list.form === "inline") return addMember(text, list, formatValue(value));
  const pairs = Object.entries(isTable(value) ? value : { crate: value }).map(([key, item]) => formatPair(key, item));
  const lines = ["", `[[${keyPath.map(formatKey).join(".")}]]`, ...pairs];
  return addLine(text, endOfAll(list), lines.join(lineEndOf(text)));
}

function childrenOf({ children }: ValueSpans): ValueSpans[] {
  return [...(children?.values() ?? [])];
}

/** Tells whether dotted keys make the table, in which case no header may name it. */
function hasPairs(table: ValueSpans): boolean {
  return table.form === "implied" && childrenOf(table).some((child) => child.form === "inline" || hasPairs(child));
}

function endOfPairs(table: ValueSpans): number {
  const ends = childrenOf(table).map((child) =>
    child.form === "inline" ? child.entry.end : child.form === "implied" ? endOfPairs(child) : 0,
  );
  return Math.max(0, ...ends);
}

function endOfAll(located: ValueSpans): number {
  return childrenOf(located).reduce((end, child) => Math.max(end, endOfAll(child)), located.entry.end);
}

function lineEndOf(text: string): string {
  return text.includes("\r\n") ? "\r\n" : "\n";
}

function endOfLine(text: string, offset: number): number {
  return offset + text.slice(offset).search(/\r?\n|$/);
}

/** The new line goes below the one that holds `offset`, or at the very top if that is 0. */
function addLine(text: string, offset: number, line: string): string {
  if (offset === 0) return line + lineEndOf(text) + text;
  const end = endOfLine(text, offset);
  return text.slice(0, end) + lineEndOf(text) + line + text.slice(end);
}

function addBlock(text: string, lines: readonly string[]): string {
  const lineEnd = lineEndOf(text);
  const above = text.trim() === "" ? "" : text.replace(/[\r\n]+$/, "") + lineEnd + lineEnd;
  return above + lines.join(lineEnd) + lineEnd;
}

function addMember(text: string, container: ValueSpans, member: string): string {
  const { start, end } = container.value;
  const lastEnd = endOfPairs(container);
  const insert = (at: number, added: string, into = text): string => into.slice(0, at) + added + into.slice(at);
  const indentAt = (at: number): string => /^[ \t]*/.exec(text.slice(text.lastIndexOf("\n", at - 1) + 1))?.[0] ?? "";
  const closesOwnLine = /\n[ \t]*$/.test(text.slice(start, end - 1));
  if (!closesOwnLine && lastEnd > 0) return insert(lastEnd, `, ${member}`);
  if (!closesOwnLine && text[start] === "{") return `${text.slice(0, start)}{ ${member} }${text.slice(end)}`;
  const outer = indentAt(start);
  const isOnFirstLine = !text.slice(start, lastEnd).includes("\n");
  const line = `${isOnFirstLine ? `${outer}    ` : indentAt(lastEnd)}${member},${lineEndOf(text)}`;
  if (!closesOwnLine) return `${text.slice(0, start + 1)}${lineEndOf(text)}${line}${outer}${text.slice(end - 1)}`;
  const added = insert(text.lastIndexOf("\n", end - 1) + 1, line);
  const needsComma = lastEnd > 0 && !/^(?:\s|#[^\n]*\n)*,/.test(text.slice(lastEnd));
  return needsComma ? insert(lastEnd, ",", added) : added;
}
