import { getOrInsert } from "../../../base/memoize.ts";
import { corpus, type Sample, wordAt } from "../spdx/detection/corpus.ts";
import { textFamily } from "./results.ts";
import { hashWord, PairSet } from "./word-hashes.ts";

/**
 * Tells from a file's size and bytes that it cannot be the text of certain licenses, far faster than scoring it.
 *
 * A score is the Dice coefficient of word pairs. To reach a threshold t against a text of m pairs, a file must share
 * at least m·t/(2−t) pairs with it, and at most 2(1−t)/t foreign pairs may come on each shared one.
 */
export interface Prefilter {
  admitsSize(bytes: number): boolean;
  admits(content: Uint8Array): boolean;
}

/** Words are cut more crudely here than for the score, so each bound is given this much room. */
const SLACK = 2;
const SPARE_PAIRS = 20;
/** Prose has 6 or 7 bytes a word. The upper bound leaves room for indentation, rulers and pages of copyright lines. */
const [FEWEST_BYTES_PER_WORD, MOST_BYTES_PER_WORD] = [4, 40];
const SPARE_BYTES = 32_768;
/** A match is mostly license text, so one of a few short stretches from its start to its end must be too. */
const [PROBES, PROBE_BYTES, PROBE_PAIRS] = [12, 128, 4];

let vocabulary: readonly string[] | undefined;
const prefilters = new Map<string, Prefilter>();

/** Without `ids`, the filter admits the text of any known license. */
export function prefilterFor(ids: readonly string[] | undefined, threshold: number): Prefilter {
  const families = ids && [...new Set(ids.map(textFamily))].sort();
  const key = `${threshold} ${families}`;
  return getOrInsert(prefilters, key, () => buildPrefilter(samplesOf(families), Math.max(threshold, 0.5)));
}

function samplesOf(families: readonly string[] | undefined): Sample[] {
  // Apache's text without its appendix is nearest to that of Pixar, which detection reports as Apache.
  const wanted = families?.includes("Apache-2.0") ? [...families, "Pixar"] : families;
  const isWanted = (id: string): boolean =>
    wanted?.some((family) => id.startsWith(family) && textFamily(id) === family) ?? true;
  return corpus().samples.filter(({ id, isHeader }) => !isHeader && isWanted(id));
}

function buildPrefilter(samples: readonly Sample[], threshold: number): Prefilter {
  const texts = samples.map(hashesOf);
  const sizes = samples.map(({ pairCount }) => pairCount);
  const shortest = Math.min(...texts.map((words) => words.length - 1));
  const longest = Math.max(0, ...sizes);
  const foreignPerShared = (SLACK * 2 * (1 - threshold)) / threshold;
  const minShared = (shortest * threshold) / (2 - threshold) / SLACK;
  const maxForeign = longest * foreignPerShared + SPARE_PAIRS;
  const maxBytes = ((longest * (2 - threshold)) / threshold) * MOST_BYTES_PER_WORD + SPARE_BYTES;
  const pairs = new PairSet(sizes.reduce((sum, size) => sum + size, 0));
  for (const words of texts) pairs.add(words);
  return {
    admitsSize: (bytes) => bytes >= minShared * FEWEST_BYTES_PER_WORD && bytes <= maxBytes,
    admits(content): boolean {
      if (!hasLicenseLikeStretch(content, pairs)) return false;
      const { shared, foreign } = pairs.count(content, 0, content.length, maxForeign);
      return shared >= minShared && foreign <= Math.min(maxForeign, shared * foreignPerShared + SPARE_PAIRS);
    },
  };
}

/** A stretch of copyright lines, or of another script, tells nothing either way. */
function hasLicenseLikeStretch(content: Uint8Array, pairs: PairSet): boolean {
  if (content.length <= PROBES * PROBE_BYTES) return true;
  let undecided = 0;
  for (let probe = 0; probe < PROBES; probe++) {
    const start = Math.floor(((content.length - PROBE_BYTES) * probe) / (PROBES - 1));
    const { shared, foreign, hasExcusedLine } = pairs.count(content, start, start + PROBE_BYTES, PROBE_BYTES);
    if (shared >= PROBE_PAIRS && shared >= foreign) return true;
    if (hasExcusedLine || shared + foreign < 2) undecided++;
  }
  return undecided > PROBES / 2;
}

function hashesOf(sample: Sample): Int32Array {
  vocabulary ??= [...corpus().wordNumbers.keys()];
  const words = new Int32Array(sample.pairCount + 1);
  for (let index = 0; index < words.length; index++) words[index] = hashWord(vocabulary[wordAt(sample, index)] ?? "");
  return words.includes(0) ? words.filter((word) => word !== 0) : words;
}
