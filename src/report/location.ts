import { type Position, positionOf, spanOf } from "../toml/locate.ts";
import type { Place, Span, TextFile } from "../toml/place.ts";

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
