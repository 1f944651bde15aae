import type { KeyPath } from "../place.ts";
import { commentAbove } from "./comments.ts";
import { formatKey, formatValue } from "./format.ts";
import { setEntry } from "./insert-entry.ts";
import { locatePath } from "./locate.ts";
import { parseToml } from "./parse.ts";
import { removeEntry } from "./remove-entry.ts";
import type { ValueSpans } from "./scan.ts";

export function locatedAt(text: string, keyPath: KeyPath): ValueSpans | undefined {
  return locatePath({ path: "", text }, keyPath)[keyPath.length];
}

export function valueAt(text: string, keyPath: KeyPath): unknown {
  return keyPath.reduce<unknown>((value, key) => Reflect.get(Object(value), key), parseToml({ path: "", text }));
}

export function renameKey(text: string, keyPath: KeyPath, name: string): string {
  const key = locatedAt(text, keyPath)?.key;
  return key ? text.slice(0, key.start) + formatKey(name) + text.slice(key.end) : text;
}

/** Moves a pair with its layout and its comments, and replaces whatever is at the new place. */
export function moveEntry(text: string, from: KeyPath, to: KeyPath): string {
  const located = locatedAt(text, from);
  if (!located) return text;
  if (located.form !== "inline") return put(removeEntry(text, from), to, formatValue(valueAt(text, from)));
  const { entry, value } = located;
  const comment = commentAbove(text, entry.start);
  const above = text.slice(comment.start, comment.end);
  const behind = /^[ \t]*#[^\r\n]*/.exec(text.slice(entry.end))?.[0] ?? "";
  const moved = put(removeEntry(text, from), to, text.slice(value.start, value.end));
  const { start, end } = locatedAt(moved, to)?.entry ?? entry;
  const lineStart = moved.lastIndexOf("\n", start) + 1;
  const lineEnd = end + moved.slice(end).search(/\r?\n|$/);
  return moved.slice(0, lineStart) + above + moved.slice(lineStart, lineEnd) + behind + moved.slice(lineEnd);
}

function put(text: string, keyPath: KeyPath, written: string): string {
  return setEntry(locatedAt(text, keyPath)?.form === "inline" ? text : removeEntry(text, keyPath), keyPath, written);
}
