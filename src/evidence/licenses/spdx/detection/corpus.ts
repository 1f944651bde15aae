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
