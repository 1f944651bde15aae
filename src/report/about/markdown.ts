import { codeBlock } from "../markdown-text.ts";
import type { Chapter, Contents, CrateEntry, Passage } from "./contents.ts";

export function renderMarkdown({ title, introduction, chapters }: Contents): string {
  const rows = chapters.map(
    (chapter) =>
      `| [${literal(chapter.title)}](#${anchorOf(chapter)}) | ${literal(chapter.term ?? "")} | ${chapter.crateCount} |`,
  );
  const blocks = [
    `# ${literal(title)}`,
    literal(introduction),
    ["| Section | SPDX id | Crates |", "|---|---|--:|", ...rows].join("\n"),
    ...chapters.flatMap((chapter) => [`## ${literal(chapter.title)}`, ...chapter.passages.flatMap(passageBlocks)]),
  ];
  return `${blocks.join("\n\n")}\n`;
}

function passageBlocks({ crates, remark, text }: Passage): string[] {
  return [
    "Applies to:",
    crates.map(listItem).join("\n"),
    ...(remark ? [`*${remark}*`] : []),
    ...(text ? [codeBlock(text, "text")] : []),
  ];
}

function listItem({ title, url, credit }: CrateEntry): string {
  const target = url?.replace(/[()<>\\ ]/g, (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`);
  return `- ${target === undefined ? literal(title) : `[${literal(title)}](${target})`}${literal(credit)}`;
}

/** Gives the anchor that GitHub and GitLab make for a heading. */
function anchorOf({ title }: Chapter): string {
  return title
    .toLowerCase()
    .replace(/[^\p{L}\p{N} _-]/gu, "")
    .replaceAll(" ", "-");
}

/** An underscore inside a word means nothing in Markdown, and crate names are full of them. */
function literal(text: string): string {
  return text.replace(/[\\`*[\]<>&|~]|(?<![a-z0-9])_|_(?![a-z0-9])/gi, "\\$&");
}
