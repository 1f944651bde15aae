import { compareCodePoints } from "../../base/ordering.ts";

export type Comparison<T> = (left: T, right: T) => number;

export function compareTextLists(left: readonly string[], right: readonly string[]): number {
  for (const [index, text] of left.entries()) {
    const order = compareOptional(text, right[index], compareCodePoints);
    if (order !== 0) return order;
  }
  return left.length - right.length;
}

/** An absent value comes first. */
export function compareOptional<T>(left: T | undefined, right: T | undefined, compare: Comparison<T>): number {
  if (left === undefined || right === undefined) return Number(left !== undefined) - Number(right !== undefined);
  return compare(left, right);
}

export function sortedByKey<T>(map: ReadonlyMap<string, T>): [string, T][] {
  return [...map].sort(([left], [right]) => compareCodePoints(left, right));
}

export function sortedNames(names: Iterable<string>): string[] {
  return [...new Set(names)].sort(compareCodePoints);
}

/** Of several equal items, the first wins. */
export function least<T>(items: Iterable<T>, compare: Comparison<T>): T | undefined {
  let best: T | undefined;
  for (const item of items) if (best === undefined || compare(item, best) < 0) best = item;
  return best;
}
