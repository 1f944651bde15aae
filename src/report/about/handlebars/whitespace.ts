import type { Cursor } from "./cursor.ts";
import { readTag, readText, type Tag } from "./tags.ts";

export type PlacedTag = Tag & { readonly isAlone: boolean; readonly indent: string };

/** Splits a template into tags and the text between them, less the blanks that `~` and a tag's own line remove. */
export function readPieces(cursor: Cursor): (string | PlacedTag)[] {
  const pieces: (string | PlacedTag)[] = [];
  let dropsBlanks = false;
  let dropsLineEnd = false;
  for (let isRaw = false; ; ) {
    const written = readText(cursor, isRaw);
    const text = trimStart(written, dropsBlanks, dropsLineEnd);
    // As in handlebars-rust, a line end that `~` took first is looked for again after the next value.
    if ((dropsBlanks ? text : written) !== "") dropsLineEnd = false;
    if (cursor.offset === cursor.file.text.length) return [...pieces, text];

    const tag = readTag(cursor);
    const { hasOwnLine, indent } = lineOf(tag, cursor.file.text);
    const placed = tag.trimsBefore ? { isAlone: false, indent: "" } : { isAlone: hasOwnLine, indent };
    pieces.push(trimEnd(text, tag.trimsBefore, hasOwnLine), { ...tag, ...placed });

    if (!isValue(tag)) dropsLineEnd = hasOwnLine;
    if (tag.role !== "comment") dropsBlanks = tag.trimsAfter;
    isRaw = tag.role === "open-raw";
  }
}

function isValue(tag: Tag): boolean {
  return tag.role === "single" && (tag.kind === "escaped" || tag.kind === "unescaped");
}

function lineOf(tag: Tag, source: string): { hasOwnLine: boolean; indent: string } {
  const { start, end } = tag.span;
  const indent = blanksBefore(source, start);
  return { hasOwnLine: !isValue(tag) && startsLine(source, start - indent.length) && endsLine(source, end), indent };
}

function trimStart(text: string, allBlanks: boolean, restOfLine: boolean): string {
  if (allBlanks) return text.trimStart();
  return restOfLine ? text.replace(/^[ \t]*(?:\r?\n)?/, "") : text;
}

function trimEnd(text: string, allBlanks: boolean, indent: boolean): string {
  if (allBlanks) return text.trimEnd();
  return indent ? text.slice(0, text.length - blanksBefore(text, text.length).length) : text;
}

function blanksBefore(text: string, end: number): string {
  let start = end;
  while (text[start - 1] === " " || text[start - 1] === "\t") start--;
  return text.slice(start, end);
}

function startsLine(source: string, offset: number): boolean {
  return offset === 0 || source[offset - 1] === "\n" || source[offset - 1] === "\r";
}

function endsLine(source: string, offset: number): boolean {
  const lineEnd = /[ \t]*[\r\n]|$/y;
  lineEnd.lastIndex = offset;
  return lineEnd.test(source);
}
