import { compareCodePoints } from "../../base/ordering.ts";

export type Ordering<T> = (left: T, right: T) => number;

type SortKey = string | number | boolean | undefined | readonly SortKey[];

/** In a sort key, an absent value comes first, and a number before a text. */
const KINDS = ["undefined", "boolean", "number", "string"];

/** Orders as Rust's derived `Ord` does: lists item by item, and texts by code point. */
export function compareKeys(left: SortKey, right: SortKey): number {
  if (typeof left !== typeof right) return KINDS.indexOf(typeof left) - KINDS.indexOf(typeof right);
  if (typeof left === "string") return compareCodePoints(left, String(right));
  if (typeof left !== "object" || typeof right !== "object") return Number(left ?? 0) - Number(right ?? 0);
  return (
    left.reduce((order: number, item, index) => order || compareKeys(item, right[index]), 0) ||
    left.length - right.length
  );
}

export function by<T>(keyOf: (item: T) => SortKey): Ordering<T> {
  return (left, right) => compareKeys(keyOf(left), keyOf(right));
}

export function sortedByKey<T>(map: ReadonlyMap<string, T>): [string, T][] {
  return [...map].sort(([left], [right]) => compareCodePoints(left, right));
}

export function sortedNames(names: Iterable<string>): string[] {
  return [...new Set(names)].sort(compareCodePoints);
}

/** Of several equal items, the first wins. */
export function least<T>(items: Iterable<T>, compare: Ordering<T>): T | undefined {
  let best: T | undefined;
  for (const item of items) if (best === undefined || compare(item, best) < 0) best = item;
  return best;
}
