import { codeSpan, markdownText } from "../markdown-text.ts";
import { counted } from "../wording.ts";
import type { LockfileDiff } from "./model.ts";
import { type Entry, outlineOf, type Point } from "./outline.ts";

/** GitHub refuses a comment of more than 65,536 characters. The rest is room for the last line and the poster's own. */
export const MOST_COMMENT_BYTES = 60_000;

/** A crate is listed whole or not at all, so a long list loses its routine end first. */
export function diffMarkdown(diff: LockfileDiff): string {
  const { summary, sections } = outlineOf(diff);
  const blocks = sections.flatMap(({ title, isRoutine, groups }) =>
    groups.flatMap(({ cause, entries }, groupIndex) =>
      entries.map((entry, index) => {
        const heading = groupIndex + index === 0 ? `\n### ${title}\n\n` : "";
        const parent = index === 0 && entry.name !== cause ? `- through ${codeSpan(cause)}\n` : "";
        return { isRoutine, text: heading + parent + entryText(entry, entry.name === cause ? "" : "  ") };
      }),
    ),
  );
  const gaps = diff.notChecked.map((gap) => `\n**Not checked:** ${markdownText(gap)}\n`);
  let text = `## Dependency changes\n\n${markdownText(summary)}.\n${gaps.join("")}`;
  let size = Buffer.byteLength(text);
  for (const [index, block] of blocks.entries()) {
    size += Buffer.byteLength(block.text);
    if (size > MOST_COMMENT_BYTES) return text + omission(blocks.slice(index));
    text += block.text;
  }
  return text;
}

function omission(left: readonly { readonly isRoutine: boolean }[]): string {
  const notable = left.filter(({ isRoutine }) => !isRoutine).length;
  const which = notable > 0 ? `**${notable} worth a look**` : "all routine";
  return `\nThere is no room for ${counted(left.length, "more crate")}, ${which}. \`deny diff\` in a terminal lists all.\n`;
}

function entryText({ name, versions, facts, points }: Entry, indent: string): string {
  const title = `${codeSpan(name)} ${markdownText(versions)}`;
  const lines = [
    `- ${title}${facts.length > 0 ? `: ${facts.map(markdownText).join("; ")}` : ""}`,
    ...points.map((point) => `  - ${pointText(point)}`),
  ];
  return lines.map((line) => `${indent}${line}\n`).join("");
}

function pointText({ finding, text, quote }: Point): string {
  if (finding) return `**${finding.severity}** ${codeSpan(finding.code)}: ${markdownText(text)}`;
  return quote === undefined ? markdownText(text) : `${markdownText(text)}: ${codeSpan(quote)}`;
}
