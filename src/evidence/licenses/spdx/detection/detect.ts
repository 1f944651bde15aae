import { getOrInsert } from "../../../../base/memoize.ts";
import { corpus, countPairs, type Sample, sharedPairs } from "./corpus.ts";
import { significantWords } from "./words.ts";

export interface Detection {
  readonly id: string;
  /** The score is the Sørensen-Dice coefficient of word pairs: above 0.5, and 1 for the same words. */
  readonly score: number;
  /** The text is the short notice that refers to the license, not the license itself. */
  readonly isHeader: boolean;
}

const LOWEST_SCORE = 0.5;
/** No text over three times the longest license can reach the lowest score, and this is far beyond that. */
const MAX_TEXT_LENGTH = 2_000_000;

const detected = new Map<string, Detection | undefined>();

/** Finds the license that a whole text resembles most. This module is large: import it when it is needed. */
export function detectLicense(text: string): Detection | undefined {
  if (text.length > MAX_TEXT_LENGTH) return undefined;
  const words = significantWords(text);
  // Many files differ only in their copyright notice.
  const match = getOrInsert(detected, words.join(" "), () => bestMatch(words));
  // Pixar's license is Apache's without the appendix, which many projects leave out too.
  const isApache = match?.id === "Pixar" && !text.trimStart().startsWith("Modified Apache 2.0 License");
  return isApache ? { ...match, id: "Apache-2.0" } : match;
}

function bestMatch(words: readonly string[]): Detection | undefined {
  const { wordNumbers, samples } = corpus();
  const pairs = countPairs(words.map((word) => wordNumbers.get(word)));
  const pairCount = words.length - 1;
  const dice = (shared: number, sample: Sample): number => (2 * shared) / (pairCount + sample.pairCount);

  // Length alone bounds a score, so a good match rules out nearly every other sample unread.
  const candidates = samples
    .map((sample) => ({ sample, bound: dice(Math.min(pairCount, sample.pairCount), sample) }))
    .filter(({ bound }) => bound > LOWEST_SCORE)
    .sort((a, b) => b.bound - a.bound);
  let best: Detection | undefined;
  for (const { sample, bound } of candidates) {
    const toBeat = best?.score ?? LOWEST_SCORE;
    if (bound <= toBeat) break;
    const score = dice(sharedPairs(pairs, sample, (toBeat * (pairCount + sample.pairCount)) / 2), sample);
    if (score > toBeat) best = { id: sample.id, score, isHeader: sample.isHeader };
  }
  return best;
}
