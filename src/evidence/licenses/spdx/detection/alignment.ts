import { type NumberedWords, pairKey, type Sample, wordAt } from "./corpus.ts";

/** A stretch of a text follows a sample between these indices of words. */
export interface Alignment {
  first: number;
  last: number;
  firstInSample: number;
  lastInSample: number;
}

/** A copy may add or leave out this many words at one place, which is about a clause. */
const MAX_GAP = 80;

/** Finds each place where the text has at least half of the sample, in the sample's order. */
export function align(words: NumberedWords, sample: Sample): Alignment[] {
  const positions = uniquePairPositions(sample);
  const alignments: Alignment[] = [];
  let open: Alignment[] = [];
  for (let index = 0; index + 2 < words.length; index++) {
    const [first, second] = [words[index], words[index + 1]];
    const position = first === undefined || second === undefined ? undefined : positions.get(pairKey(first, second));
    // A third word keeps chance matches out.
    if (position === undefined || words[index + 2] !== wordAt(sample, position + 2)) continue;

    open = open.filter(({ last }) => index - last <= MAX_GAP);
    // A phrase of the license before may have opened an alignment too, which would take this one's place.
    const drift = ({ last, lastInSample }: Alignment): number => Math.abs(index - last - (position - lastInSample));
    const [continued] = open
      .filter(({ lastInSample }) => position >= lastInSample - 1 && position - lastInSample <= MAX_GAP)
      .sort((a, b) => drift(a) - drift(b));
    const alignment = continued ?? { first: index, firstInSample: position, last: 0, lastInSample: 0 };
    alignment.last = index + 2;
    alignment.lastInSample = position + 2;
    if (continued) continue;
    open.push(alignment);
    alignments.push(alignment);
  }
  return alignments
    .filter(({ firstInSample, lastInSample }) => 2 * (lastInSample - firstInSample) >= sample.pairCount)
    .map((alignment) => widen(alignment, words, sample));
}

function uniquePairPositions(sample: Sample): Map<number, number | undefined> {
  const positions = new Map<number, number | undefined>();
  for (let index = 0; index < sample.pairCount - 1; index++) {
    const key = pairKey(wordAt(sample, index), wordAt(sample, index + 1));
    positions.set(key, positions.has(key) ? undefined : index);
  }
  return positions;
}

/** Takes in the equal words at both ends, whose pairs were not unique. */
function widen(alignment: Alignment, words: NumberedWords, sample: Sample): Alignment {
  let { first, firstInSample, last, lastInSample } = alignment;
  for (; firstInSample > 0 && words[first - 1] === wordAt(sample, firstInSample - 1); firstInSample--) first--;
  for (; lastInSample < sample.pairCount && words[last + 1] === wordAt(sample, lastInSample + 1); lastInSample++)
    last++;
  return { first, firstInSample, last, lastInSample };
}
