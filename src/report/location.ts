import { existsSync } from "node:fs";
import type { Place, Span, TextFile } from "../base/place.ts";
import { lineSpan, type Position, positionOf, spanOf } from "../base/toml/locate.ts";

export interface Location {
  readonly file: TextFile;
  readonly span: Span;
  readonly start: Position;
  readonly end: Position;
}

export function locationOf(place: Place): Location {
  const { file } = place;
  const span = spanOf(place);
  return { file, span, start: positionOf(file, span.start), end: positionOf(file, span.end) };
}

export function textAt({ file, span }: Location): string {
  return file.text.slice(span.start, span.end);
}

/** A crate that was never unpacked is read in memory. The paths of its files lead through the archive. */
export function archiveOf(path: string): { readonly archive: string; readonly entry: string } | undefined {
  const [, archive, entry] = /^(.*\.crate)[\\/](.+)$/s.exec(path) ?? [];
  return archive && entry && !existsSync(path) ? { archive, entry: entry.replaceAll("\\", "/") } : undefined;
}

export interface ShownLine {
  readonly number: number;
  readonly before: string;
  readonly marked: string;
  readonly after: string;
}

const LONGEST_LINE = 160;
const SHORTEST_LINE = 30;
const MOST_LINES = 4;

/** Picks the lines to quote. A long span shows only its first line, and a long line only the part near the span. */
export function shownLines({ file, span, start, end }: Location, width = Infinity): ShownLine[] {
  const fullLine = Math.min(LONGEST_LINE, Math.max(width, SHORTEST_LINE));
  // A line that is cut also needs room for the marks of its cuts.
  const longest = Math.min(LONGEST_LINE, Math.max(width, SHORTEST_LINE) - 2);
  const count = end.line - start.line + (end.column === 1 ? 0 : 1);
  return Array.from({ length: count > MOST_LINES ? 1 : Math.max(count, 1) }, (_, index) => {
    const number = start.line + index;
    const line = lineSpan(file, number);
    const isLong = line.end - line.start > fullLine;
    const from = isLong ? Math.max(line.start, span.start - Math.floor(longest / 4)) : line.start;
    const to = isLong ? Math.min(line.end, from + longest) : line.end;
    const clamp = (offset: number): number => Math.min(Math.max(offset, from), to);
    return {
      number,
      before: (from > line.start ? "…" : "") + file.text.slice(from, clamp(span.start)),
      marked: file.text.slice(clamp(span.start), clamp(span.end)),
      after: file.text.slice(clamp(span.end), to) + (to < line.end ? "…" : ""),
    };
  });
}
