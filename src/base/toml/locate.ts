import { getOrInsert } from "../memoize.ts";
import type { KeyPath, KeyPlace, Place, Span, TextFile } from "../place.ts";
import { scan, type ValueSpans } from "./scan.ts";

/** Lines and columns count from 1, and columns count characters. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

type LocatedPath = [ValueSpans, ...ValueSpans[]];

const PACKAGE_HEADER = /^[ \t]*\[\[[ \t]*["']?package["']?[ \t]*\]\]/gm;

const packageStarts = new WeakMap<TextFile, readonly number[]>();
const documents = new WeakMap<TextFile, ValueSpans>();
const lineStarts = new WeakMap<TextFile, readonly number[]>();

/** Finds the document and each value along a key path, as far as they are written. */
export function locatePath(file: TextFile, keyPath: KeyPath): LocatedPath {
  const document = getOrInsert(documents, file, () => scan(file.text));
  return follow(document, keyPath);
}

function follow(document: ValueSpans, keyPath: KeyPath): LocatedPath {
  const chain: LocatedPath = [document];
  for (const key of keyPath) {
    const next = chain.at(-1)?.children?.get(key);
    if (!next) break;
    chain.push(next);
  }
  return chain;
}

/** A lockfile is long and few of its entries are shown, so a `[[package]]` is scanned on its own. */
function locateInPackage(file: TextFile, [name, index, ...rest]: KeyPath): LocatedPath | undefined {
  if (name !== "package" || typeof index !== "number") return undefined;
  const starts = getOrInsert(packageStarts, file, () => {
    const mayHideHeader = file.text.includes('"""') || file.text.includes("'''");
    return mayHideHeader ? [] : [...file.text.matchAll(PACKAGE_HEADER)].map((match) => match.index);
  });
  const [start, end = file.text.length] = [starts[index], starts[index + 1]];
  return start === undefined ? undefined : follow(scan(file.text, { start, end }), [name, 0, ...rest]);
}

/**
 * A string's span includes its quotes. The value of a `[table]` is its header, and its entry runs to its last pair.
 * A key that is not written falls back on the nearest table that is.
 */
export function spanOf(place: Place): Span {
  if ("span" in place) return place.span;
  const chain = locateInPackage(place.file, place.keyPath) ?? locatePath(place.file, place.keyPath);
  const { key, value, entry } = chain.at(-1) ?? chain[0];
  if (chain.length <= place.keyPath.length) return value;
  const { start, end } =
    place.part === "key" ? (key ?? value) : place.part === "entry" ? entry : narrowed(place, value);
  return { start, end };
}

function narrowed({ file, within }: KeyPlace, value: Span): Span {
  if (!within) return value;
  const written = file.text.slice(value.start, value.end);
  const opening = /^(?:(?:"""|''')(?:\r?\n)?|["'])/.exec(written)?.[0];
  // After an escape, offsets into the value no longer fit the text.
  if (!opening || (opening[0] === '"' && written.slice(0, opening.length + within.end).includes("\\"))) return value;
  const offset = (index: number): number => Math.min(value.start + opening.length + index, value.end);
  return { start: offset(within.start), end: offset(within.end) };
}

export function positionOf(file: TextFile, offset: number): Position {
  const starts = lineStartsOf(file);
  let [low, high] = [0, starts.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((starts[middle] ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  const before = file.text.slice(starts[low], offset);
  return { line: low + 1, column: before.replace(/[\uDC00-\uDFFF]/g, "").length + 1 };
}

/** The span leaves out the line end. */
export function lineSpan(file: TextFile, line: number): Span {
  const starts = lineStartsOf(file);
  const start = starts[line - 1] ?? file.text.length;
  const end = (starts[line] ?? file.text.length + 1) - 1;
  return { start, end: end > start && file.text[end - 1] === "\r" ? end - 1 : end };
}

function lineStartsOf(file: TextFile): readonly number[] {
  return getOrInsert(lineStarts, file, () => {
    const starts = [0];
    for (let end = file.text.indexOf("\n"); end >= 0; end = file.text.indexOf("\n", end + 1)) starts.push(end + 1);
    return starts;
  });
}
