export interface Markers {
  readonly start?: string | undefined;
  readonly end?: string | undefined;
}

/** Cuts from the first `start` through the next `end`, or names the marker that is not in the text. */
export function cutOut(text: string, { start, end }: Markers): { text: string } | { missing: keyof Markers } {
  const from = start === undefined ? 0 : text.indexOf(start);
  if (from < 0) return { missing: "start" };
  if (end === undefined) return { text: text.slice(from) };
  const to = text.indexOf(end, from);
  return to < 0 ? { missing: "end" } : { text: text.slice(from, to + end.length) };
}
