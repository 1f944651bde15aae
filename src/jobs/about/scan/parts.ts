import { findLicenseSections, type Section } from "../../../evidence/spdx/detection/sections.ts";
import { recognise } from "./recognise.ts";

/** One license inside a file, with the title and the copyright lines above it. */
export interface Part {
  readonly id: string;
  readonly text: string;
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

/** The end of `above`, from the first of the paragraphs that belong to the license below. */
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
