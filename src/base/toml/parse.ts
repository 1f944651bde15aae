import { parse, TomlError } from "smol-toml";
import type { CacheTable } from "../cache/tables.ts";
import type { Span, TextFile } from "../place.ts";
import { scan } from "./scan.ts";
import { MAX_NESTING, nestingFailure, syntaxFailure } from "./syntax-failure.ts";

export type TomlTable = Readonly<Record<string, unknown>>;

export function isTable(value: unknown): value is TomlTable {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

// The parser limits brackets but not dotted keys. Only a file with a long run of dots is worth measuring.
const MANY_DOTS = /(?:\.[^.\n=]*){12}/;
const COMMENT_LINE = /\n[ \t]*#[\t -~]*(?=\r?\n)/g;

export function parseToml(file: TextFile): TomlTable {
  const document = parseLeniently(file);
  if (MANY_DOTS.test(file.text) && isTooDeep(document)) throw nestingFailure(file);
  return document;
}

function parseLeniently(file: TextFile): TomlTable {
  const strictly = (text: string): TomlTable => parse(text, { integersAsBigInt: "asNeeded", maxDepth: MAX_NESTING });
  try {
    return strictly(withoutCommentLines(file.text));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    try {
      return strictly(withPairsJoined(file.text));
    } catch {
      throw syntaxFailure(file, error);
    }
  }
}

/** Policies are mostly comments, which the parser passes over slowly. Lines and columns stay as they are. */
function withoutCommentLines(text: string): string {
  return text.includes('"""') || text.includes("'''") ? text : text.replace(COMMENT_LINE, "\n");
}

/** In an inline table, cargo-deny lets a line end stand on either side of `=`. TOML does not. */
function withPairsJoined(text: string): string {
  const gaps: Span[] = [];
  const pending = [{ located: scan(text), isInline: false }];
  for (const { located, isInline } of pending) {
    const { key, value, form, children } = located;
    if (isInline && key && form === "inline") gaps.push({ start: key.end, end: value.start });
    for (const child of children?.values() ?? [])
      pending.push({ located: child, isInline: isInline || form === "inline" });
  }
  gaps.sort((a, b) => a.start - b.start);
  const kept = gaps.map((gap, index) => text.slice(gaps[index - 1]?.end, gap.start));
  return [...kept, text.slice(gaps.at(-1)?.end)].join("=");
}

function isTooDeep(document: TomlTable): boolean {
  let layer: object[] = [document];
  for (let depth = 0; depth <= MAX_NESTING && layer.length > 0; depth++) {
    layer = layer.flatMap((value) => Object.values(value)).filter((value) => typeof value === "object");
  }
  return layer.length > 0;
}

export type TomlParser = (file: TextFile) => TomlTable;

/** JSON is read several times faster than TOML. The file is still read, and compared in full with what was parsed. */
export function rememberingParser(table: CacheTable<TomlTable>): TomlParser {
  return (file) => {
    const stored = table.get(file.path, file.text);
    if (stored) return stored;
    const document = parseToml(file);
    if (survivesJson(document)) table.set(file.path, document, file.text);
    return document;
  };
}

/** JSON cannot hold dates, big integers, `inf` or `nan`. */
function survivesJson(value: unknown): boolean {
  if (typeof value === "object" && value !== null)
    return !(value instanceof Date) && Object.values(value).every(survivesJson);
  return typeof value === "number" ? Number.isFinite(value) : typeof value !== "bigint";
}
