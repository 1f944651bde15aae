import { type Sample, wordAt } from "./corpus.ts";

/** Each word of a text is given by its number, or is undefined if no sample has it. */
export type NumberedWords = readonly (number | undefined)[];

/** Counts how often each pair of neighbouring words occurs in a text. */
export interface Pairs {
  /** This maps a pair's key to its place in `counts`. */
  readonly slots: ReadonlyMap<number, number>;
  readonly counts: Int32Array;
}

export function pairKey(first: number, second: number): number {
  return (first << 16) | second;
}

export function countPairs(words: NumberedWords): Pairs {
  const slots = new Map<number, number>();
  const counts: number[] = [];
  let previous: number | undefined;
  for (const word of words) {
    if (previous !== undefined && word !== undefined) {
      const key = pairKey(previous, word);
      const slot = slots.get(key) ?? slots.size;
      slots.set(key, slot);
      counts[slot] = (counts[slot] ?? 0) + 1;
    }
    previous = word;
  }
  return { slots, counts: Int32Array.from(counts) };
}

/** Counts the sample's pairs that the text has too. Gives 0 as soon as that is bound to stay below `needed`. */
export function sharedPairs({ slots, counts }: Pairs, sample: Sample, needed: number): number {
  const left = counts.slice();
  let reachable = sample.pairCount;
  for (let index = 0; index < sample.pairCount; index++) {
    const slot = slots.get(pairKey(wordAt(sample, index), wordAt(sample, index + 1)));
    const count = slot === undefined ? 0 : (left[slot] ?? 0);
    if (slot !== undefined && count > 0) left[slot] = count - 1;
    else if (--reachable < needed) return 0;
  }
  return reachable;
}
