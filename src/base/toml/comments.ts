import type { Span } from "../place.ts";

/** A key, a header or an item that is commented out describes nothing below it. */
const DISABLED_ENTRY =
  /^[ \t]*#+[ \t]*(?:[\w.-]+[ \t]*=|\[\[?[\w.-]+\]\]?\s*$|\{.*=|"[^"]*"[ \t]*(?:,|#|\s*$)|[\]}],?\s*$)/;
const COMMENT_LINE = /^[ \t]*#/;
/** A comment that is indented this much further than an entry goes on from the one behind the entry before. */
const CONTINUATION_INDENT = 5;

function startOfLine(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
}

/**
 * Finds the lines of comment that stand directly above the entry at `offset`, which must open its line. Comments that
 * open the file describe all of it, so they do not count.
 */
export function commentAbove(text: string, offset: number): Span {
  const end = startOfLine(text, offset);
  const indent = offset - end;
  let start = end;
  if (text.slice(end, offset).trim() !== "") return { start, end };
  while (start > 0) {
    const previous = startOfLine(text, start - 1);
    const line = text.slice(previous, start);
    const isOwn =
      COMMENT_LINE.test(line) && line.indexOf("#") < indent + CONTINUATION_INDENT && !DISABLED_ENTRY.test(line);
    // A line of a long string can look like a comment, and only its last line can lie directly above an entry.
    if (!isOwn || /"""|'''/.test(line)) return { start, end };
    start = previous;
  }
  return { start: end, end };
}

/** Gives the end of the lines from `offset` that go on with the comment behind an entry with this indent. */
export function endOfContinuation(text: string, offset: number, indent: number): number {
  const lines = new RegExp(String.raw`(?:[ \t]{${indent + CONTINUATION_INDENT},}#[^\n]*(?:\n|$))*`, "y");
  lines.lastIndex = offset;
  return offset + (lines.exec(text)?.[0].length ?? 0);
}
