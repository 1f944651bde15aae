import { locate } from "../toml/locate.ts";
import type { Place, Span, TextFile } from "../toml/place.ts";

/** Both start at 1; columns count characters. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface Location {
  readonly file: TextFile;
  readonly span: Span;
  readonly start: Position;
  readonly end: Position;
}

const lineStartsByFile = new WeakMap<TextFile, number[]>();

function lineStarts(file: TextFile): readonly number[] {
  let starts = lineStartsByFile.get(file);
  if (!starts) {
    starts = [0];
    for (let at = file.text.indexOf("\n"); at >= 0; at = file.text.indexOf("\n", at + 1)) starts.push(at + 1);
    lineStartsByFile.set(file, starts);
  }
  return starts;
}

function positionAt(file: TextFile, offset: number): Position {
  const starts = lineStarts(file);
  let low = 0;
  let high = starts.length;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if ((starts[middle] ?? 0) <= offset) low = middle;
    else high = middle;
  }
  const before = file.text.slice(starts[low], offset);
  return { line: low + 1, column: before.replace(/[\udc00-\udfff]/g, "").length + 1 };
}

export function locationOf(place: Place): Location {
  const { file } = place;
  const span = locate(place);
  return { file, span, start: positionAt(file, span.start), end: positionAt(file, span.end) };
}

/** A line without its line end. */
export function lineSpan(file: TextFile, line: number): Span {
  const starts = lineStarts(file);
  const start = starts[line - 1] ?? file.text.length;
  const end = (starts[line] ?? file.text.length + 1) - 1;
  return { start, end: end > start && file.text[end - 1] === "\r" ? end - 1 : end };
}

export function textAt({ file, span }: Location): string {
  return file.text.slice(span.start, span.end);
}
