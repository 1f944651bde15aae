import { counted, wrapProse } from "../wording.ts";
import type { Chapter, Contents, Passage } from "./contents.ts";

const WIDTH = 80;

export function renderText({ title, introduction, chapters }: Contents): string {
  const contents = chapters.map((chapter) => `  ${headingOf(chapter)}: ${counted(chapter.crateCount, "crate")}`);
  const blocks = [title, wrapProse(introduction, WIDTH), contents.join("\n"), ...chapters.flatMap(chapterBlocks)];
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}

function headingOf({ title, term }: Chapter): string {
  return term === undefined || term === title ? title : `${title} (${term})`;
}

function chapterBlocks(chapter: Chapter): string[] {
  const rule = "=".repeat(WIDTH);
  const passages = chapter.passages.map(passageText).join(`\n\n${"-".repeat(WIDTH)}\n\n`);
  return [`${rule}\n${headingOf(chapter)}\n${rule}`, passages];
}

function passageText({ crates, remark, text }: Passage): string {
  const users = crates.map(({ title, url, credit }) => `  * ${title}${url === undefined ? "" : ` <${url}>`}${credit}`);
  return [["Applies to:", ...users].join("\n"), remark && wrapProse(remark, WIDTH), text].filter(Boolean).join("\n\n");
}
