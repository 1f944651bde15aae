import { isDeprecated } from "../ids.ts";
import { listedTexts } from "../listed-texts.ts";
import { pack } from "../packing.ts";
import { standardHeaders } from "./headers.ts";
import { significantWords } from "./words.ts";

interface RawSample {
  readonly id: string;
  readonly isHeader: boolean;
  readonly words: readonly string[];
}

/** Of ids that share a text, the one that cargo-deny reports comes first. */
function byPreference(a: string, b: string): number {
  const rank = (id: string): number =>
    [/\d-invariants-or-later$/.test(id), id.endsWith("-or-later"), !isDeprecated(id), true].indexOf(true);
  return rank(a) - rank(b) || a.length - b.length || (a < b ? -1 : 1);
}

function distinctSamples(): RawSample[] {
  const samples = new Map<string, RawSample>();
  const add = (id: string, isHeader: boolean, text: string): void => {
    const words = significantWords(text);
    const key = words.join(" ");
    if (words.length > 1 && !samples.has(key)) samples.set(key, { id: id.replace(/\+$/, ""), isHeader, words });
  };
  const texts = listedTexts();
  for (const [id, text] of [...texts].sort(([a], [b]) => byPreference(a, b))) add(id, false, text);
  for (const [id, header] of standardHeaders(texts)) add(id, true, header);
  return [...samples.values()];
}

const samples = distinctSamples();
const vocabulary = [...new Set(samples.flatMap(({ words }) => words))];
const numbers = new Map(vocabulary.map((word, number) => [word, number]));
const allWords = samples.flatMap(({ words }) => words);
const encoded = Buffer.alloc(2 * allWords.length);
for (const [index, word] of allWords.entries()) encoded.writeUInt16LE(numbers.get(word) ?? 0, 2 * index);

/** This has every word of every sample once, with blanks between. */
export const VOCABULARY: string = vocabulary.join(" ");

export const SAMPLES: readonly (readonly [id: string, isHeader: boolean, words: number])[] = samples.map(
  ({ id, isHeader, words }) => [id, isHeader, words.length],
);

/** The samples stand in a row, each word as its 16-bit number in the vocabulary. */
export const PACKED_WORDS: string = pack(encoded);
