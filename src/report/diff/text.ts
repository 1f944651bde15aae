import { safeLine } from "../terminal/safe-text.ts";
import type { Styles } from "../terminal/styles.ts";
import type { LockfileDiff } from "./model.ts";
import { type Entry, outlineOf, type Point } from "./outline.ts";

export function diffText(diff: LockfileDiff, styles: Styles): string {
  const { summary, sections } = outlineOf(diff);
  const lines = [
    safeLine(summary),
    ...diff.notChecked.map((text) => `${styles.warning("not checked")}: ${safeLine(text)}`),
    ...sections.flatMap(({ title, groups }) => [
      "",
      styles.strong(title),
      ...groups.flatMap(({ cause, entries }) => {
        const isAlone = entries[0]?.name === cause;
        const heading = isAlone ? [] : [`  ${safeLine(`through ${cause}`)}`];
        return [
          ...heading,
          ...entries.flatMap((entry) => entryLines(entry, entry.name === cause ? "  " : "    ", styles)),
        ];
      }),
    ]),
  ];
  return `${lines.join("\n")}\n`;
}

function entryLines({ name, versions, facts, points }: Entry, indent: string, styles: Styles): string[] {
  const title = `${styles.strong(safeLine(name))} ${safeLine(versions)}`;
  return [
    `${indent}${title}${facts.length > 0 ? styles.faint(safeLine(`: ${facts.join("; ")}`)) : ""}`,
    ...points.flatMap((point) => pointLines(point, styles)).map((line) => `${indent}  ${line}`),
  ];
}

function pointLines({ finding, text, quote }: Point, styles: Styles): string[] {
  const style =
    finding?.severity === "error" ? styles.error : finding?.severity === "warning" ? styles.warning : styles.note;
  const lead = finding ? `${style(`${finding.severity}[${finding.code}]`)}: ` : "";
  return [
    `- ${lead}${safeLine(text)}`,
    ...(quote === undefined ? [] : [`    ${styles.frame("|")} ${safeLine(quote)}`]),
  ];
}
