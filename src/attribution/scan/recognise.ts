import { type Detection, detectLicense } from "../../spdx/detection/detect.ts";
import { findLicenseSections } from "../../spdx/detection/sections.ts";

export interface RecognisedText {
  readonly id: string;
  readonly text: string;
}

const NOTICE_LINE =
  /^\W*(?:portions |parts )?(?:copyright(?! notice)|\(c\)|©|all rights reserved)|copyright (?:\(c\)|©|\d)/im;
const TITLE = /^\W*[^\n.:]{0,60}(?:\.\d[^\n.:]{0,40})?\W*$/;

/** Most crates carry one of a few files, byte for byte. */
const detections = new Map<string, Detection | undefined>();

/** The id of the license that the text is as a whole. A header that only refers to a license is none. */
export function wholeLicenseIn(text: string, threshold: number): string | undefined {
  if (!detections.has(text)) detections.set(text, detectLicense(text));
  const detection = detections.get(text);
  return detection && !detection.isHeader && detection.score >= threshold ? detection.id : undefined;
}

/** Each license inside the text, with the title and the copyright lines above it. */
export function sectionsIn(text: string, threshold: number): RecognisedText[] {
  const sections = findLicenseSections(text, threshold);
  return sections.flatMap(({ id, isHeader, start, end }, index) => {
    const above = text.slice(sections[index - 1]?.end ?? 0, start);
    return isHeader ? [] : [{ id, text: headingIn(above) + text.slice(start, end) }];
  });
}

/** The end of `above`, from the first of the paragraphs that belong to the license below. */
function headingIn(above: string): string {
  const paragraphs = above.split(/(?<=\n[^\w\n]{0,4}\n)/);
  let first = paragraphs.length;
  for (let index = paragraphs.length - 1; index >= 0; index--) {
    const paragraph = paragraphs[index] ?? "";
    const isTitle = paragraph.length < 200 && /licen[cs]e/i.test(paragraph) && TITLE.test(paragraph);
    if (isTitle || NOTICE_LINE.test(paragraph)) first = index;
    else if (/\w/.test(paragraph)) break;
  }
  return paragraphs.slice(first).join("");
}
