import { unpack } from "../packing.ts";
import { PACKED_WORDS, SAMPLES, VOCABULARY } from "./corpus.precomputed.ts";

/** A sample is a standard text or header, as the numbers of its significant words. */
export interface Sample {
  readonly id: string;
  readonly isHeader: boolean;
  /** Each word takes two bytes, the low one first. */
  readonly words: DataView;
  readonly pairCount: number;
}

interface Corpus {
  readonly wordNumbers: ReadonlyMap<string, number>;
  readonly samples: readonly Sample[];
}

let loaded: Corpus | undefined;

export function corpus(): Corpus {
  loaded ??= loadCorpus();
  return loaded;
}

export function wordAt({ words }: Sample, index: number): number {
  return words.getUint16(2 * index, true);
}

function loadCorpus(): Corpus {
  const bytes = unpack(PACKED_WORDS);
  const wordNumbers = new Map<string, number>();
  for (const word of VOCABULARY.split(" ")) wordNumbers.set(word, wordNumbers.size);
  let offset = bytes.byteOffset;
  const samples = SAMPLES.map(([id, isHeader, length]) => {
    const words = new DataView(bytes.buffer, offset, 2 * length);
    offset += words.byteLength;
    return { id, isHeader, words, pairCount: length - 1 };
  });
  return { wordNumbers, samples };
}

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
