import { memoized } from "../../../base/memoize.ts";
import { corpus, countPairs, sharedPairs } from "../spdx/detection/corpus.ts";
import { type Detection, detectLicense } from "../spdx/detection/detect.ts";
import { findLicenseSections, type Section } from "../spdx/detection/sections.ts";
import { significantWords } from "../spdx/detection/words.ts";
import type { Part } from "./results.ts";

/** Most crates carry one of a few files, byte for byte. */
const detectOnce = memoized(detectLicense);

/** Matches the whole text against the known licenses and their headers. */
export function recognise(text: string, threshold: number): Detection | undefined {
  const detection = detectOnce(text);
  return detection && detection.score >= threshold ? detection : undefined;
}

/** Returns every license whose text this one is close enough to, not only the closest. */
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

const NOTICE_LINE =
  /^[^\w\n]*(?:portions |parts )?(?:copyright(?! notice)|\(c\)|©|all rights reserved)|copyright (?:\(c\)|©|\d)/im;
const TITLE = /^\W*[^\n.:]{0,60}(?:\.\d[^\n.:]{0,40})?[^\w.]*$/;
const PARAGRAPH_END = /(?<=\n[^\w\n]{0,4}\n)/;
/** Two texts are taken for halves of one license only on strong evidence. */
const JOINING_SCORE = 0.9;

export function partsOf(text: string, threshold: number): Part[] {
  const sections = joined(findLicenseSections(text, threshold), text);
  return sections.flatMap(({ id, isHeader, start, end }, index) => {
    const above = text.slice(sections[index - 1]?.end ?? 0, start);
    return isHeader ? [] : [{ id, text: headingIn(above) + text.slice(start, end) }];
  });
}

/** Finds where a text holds whole licenses, rather than notices. */
export function quotedSections(text: string, threshold: number): Section[] {
  return joined(findLicenseSections(text, threshold), text).filter(({ isHeader }) => !isHeader);
}

/** Some licenses, such as OpenSSL's, consist of two others. */
function joined(sections: readonly Section[], text: string): Section[] {
  const result: Section[] = [];
  for (const section of sections) {
    const previous = result.at(-1);
    const both = previous && recognise(text.slice(previous.start, section.end), JOINING_SCORE);
    if (both && both.id !== previous.id && both.id !== section.id) {
      result[result.length - 1] = { ...both, start: previous.start, end: section.end };
    } else result.push(section);
  }
  return result;
}

/** Gives the title and copyright paragraphs at the end of `above`, which belong to the license that follows. */
function headingIn(above: string): string {
  const paragraphs = above.split(PARAGRAPH_END);
  let first = paragraphs.length;
  for (let index = paragraphs.length - 1; index >= 0; index--) {
    const paragraph = paragraphs[index] ?? "";
    const isTitle = paragraph.length < 200 && /licen[cs]e/i.test(paragraph) && TITLE.test(paragraph);
    if (isTitle || NOTICE_LINE.test(paragraph)) first = index;
    else if (/\w/.test(paragraph)) break;
  }
  return paragraphs
    .slice(first)
    .join("")
    .replace(/^[\r\n]+/, "");
}
