import type { Span } from "../../../../base/place.ts";
import { align } from "./alignment.ts";
import { corpus, countPairs, sharedPairs } from "./corpus.ts";
import { type Detection, detectLicense } from "./detect.ts";

/** A section is a license inside a longer text: whole lines, from the first word of its terms to the last. */
export interface Section extends Detection, Span {}

/** A shorter sample is a mere phrase, which turns up in other licenses. */
const MIN_PAIRS = 25;

/** Finds the licenses in a text that has several, or one amid other matter. They are in order and do not overlap. */
export function findLicenseSections(text: string, threshold: number): Section[] {
  const { wordNumbers, samples } = corpus();
  const found = [...text.matchAll(/[\p{L}0-35-9][^\s/\\4]*/gu)];
  const words = found.map(([word]) => wordNumbers.get(word.toLowerCase().replace(/[^\p{L}\d]/gu, "")));
  const pairs = countPairs(words);

  const candidates = new Map<string, Section | undefined>();
  for (const sample of samples) {
    // A score of `threshold` takes at least this share of the sample.
    const needed = (sample.pairCount * threshold) / (2 - threshold);
    if (sample.pairCount < MIN_PAIRS || words.length < needed || sharedPairs(pairs, sample, needed) === 0) continue;
    for (const { first, last } of align(words, sample)) {
      const { start, end } = wholeLines(text, found[first]?.index ?? 0, found[last]?.index ?? 0);
      if (candidates.has(`${start} ${end}`)) continue;
      const detection = detectLicense(`\n${text.slice(start, end)}`);
      const isGood = detection !== undefined && detection.score >= threshold;
      candidates.set(`${start} ${end}`, isGood ? { ...detection, start, end } : undefined);
    }
  }
  return withoutOverlaps([...candidates.values()].filter((section) => section !== undefined));
}

function wholeLines(text: string, from: number, to: number): Span {
  return { start: text.lastIndexOf("\n", from) + 1, end: text.indexOf("\n", to) + 1 || text.length };
}

/** Of overlapping sections, keeps the longest, unless it owes its length to matter that lowers its score. */
function withoutOverlaps(sections: Section[]): Section[] {
  const merit = ({ start, end, score }: Section): number => (end - start) * score ** 4;
  const kept: Section[] = [];
  for (const section of sections.sort((a, b) => merit(b) - merit(a))) {
    if (kept.every(({ start, end }) => section.end <= start || end <= section.start)) kept.push(section);
  }
  return kept.sort((a, b) => a.start - b.start);
}
