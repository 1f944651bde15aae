import { distance } from "fastest-levenshtein";

/** Finds the candidate that a misspelt word most likely stands for, if any is close enough. */
export function nearest(
  word: string,
  candidates: Iterable<string>,
  mostEdits: number = Math.max(2, Math.floor(word.length / 3)),
): string | undefined {
  const wanted = folded(word);
  let best: string | undefined;
  let bestDistance = mostEdits + 1;
  for (const candidate of candidates) {
    const edits = distance(wanted, folded(candidate));
    if (edits < bestDistance && edits < wanted.length) [best, bestDistance] = [candidate, edits];
  }
  return best;
}

export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const candidate = nearest(word, candidates);
  return candidate === undefined ? undefined : `did you mean '${candidate}'?`;
}

function folded(word: string): string {
  return word.toLowerCase().replace(/[_ ]/g, "-");
}
