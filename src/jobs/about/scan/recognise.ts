import { corpus } from "../../../evidence/spdx/detection/corpus.ts";
import { type Detection, detectLicense } from "../../../evidence/spdx/detection/detect.ts";
import { countPairs, sharedPairs } from "../../../evidence/spdx/detection/pairs.ts";
import { significantWords } from "../../../evidence/spdx/detection/words.ts";

/** Most crates carry one of a few files, byte for byte. */
const detections = new Map<string, Detection | undefined>();

/** The license, or the header that refers to one, which the text is as a whole. */
export function recognise(text: string, threshold: number): Detection | undefined {
  if (!detections.has(text)) detections.set(text, detectLicense(text));
  const detection = detections.get(text);
  return detection && detection.score >= threshold ? detection : undefined;
}

/** Every license whose text this one is close enough to, not only the closest. */
export function licensesLike(text: string, threshold: number): string[] {
  const { wordNumbers, samples } = corpus();
  const words = significantWords(text);
  const pairs = countPairs(words.map((word) => wordNumbers.get(word)));
  return samples
    .filter((sample) => {
      const needed = (threshold * (words.length - 1 + sample.pairCount)) / 2;
      const isInReach = !sample.isHeader && Math.min(words.length - 1, sample.pairCount) >= needed;
      return isInReach && sharedPairs(pairs, sample, needed) >= needed;
    })
    .map(({ id }) => id);
}
