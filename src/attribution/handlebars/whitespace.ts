import type { Cursor } from "./cursor.ts";
import { readTag, readText, type Tag } from "./tags.ts";

/** A tag with what its line tells about it. */
export type PlacedTag = Tag & { readonly isAlone: boolean; readonly indent: string };

/** Splits a template into tags and the text between them, less the blanks that `~` and a tag's own line remove. */
export function readPieces(cursor: Cursor): (string | PlacedTag)[] {
  const source = cursor.file.text;
  const pieces: (string | PlacedTag)[] = [];
  let dropsBlanks = false;
  let dropsLineEnd = false;
  for (let isRaw = false; ; ) {
    let text = readText(cursor, isRaw);
    if (dropsBlanks) text = text.trimStart();
    const hasText = text !== "";
    if (dropsLineEnd && !dropsBlanks) text = text.replace(/^[ \t]*(?:\r?\n)?/, "");
    // As in handlebars-rust, a line end that `~` took first is looked for again after the next value.
    if (hasText) dropsLineEnd = false;
    if (cursor.offset === source.length) return [...pieces, text];

    const tag = readTag(cursor);
    const indent = blanksBefore(source, tag.span.start);
    const isValue = tag.role === "single" && (tag.kind === "escaped" || tag.kind === "unescaped");
    const hasOwnLine = !isValue && startsLine(source, tag.span.start - indent.length) && endsLine(source, tag.span.end);
    if (tag.trimsBefore) text = text.trimEnd();
    else if (hasOwnLine) text = text.slice(0, text.length - blanksBefore(text, text.length).length);
    pieces.push(text, { ...tag, isAlone: hasOwnLine && !tag.trimsBefore, indent: tag.trimsBefore ? "" : indent });

    if (!isValue) dropsLineEnd = hasOwnLine;
    if (tag.role !== "comment") dropsBlanks = tag.trimsAfter;
    isRaw = tag.role === "open-raw";
    if (isRaw) cursor.takeHere(/[ \t\r\n]*/y);
  }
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
