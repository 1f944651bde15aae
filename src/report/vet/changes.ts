import { type Change, isBinaryChange } from "../../evidence/audits/review/changes.ts";
import { hunksBetween } from "../../evidence/audits/review/lines.ts";
import { safeLine, safeText } from "../terminal/safe-text.ts";
import type { Styles } from "../terminal/styles.ts";

/** Writes a unified diff in which control characters and marks that reorder text are spelt out. */
export function renderChanges(changes: readonly Change[], styles: Styles): string {
  if (changes.length === 0) return "The two versions have the same files.\n";
  return changes.map((change) => `${linesOf(change, styles).join("\n")}\n`).join("");
}

function linesOf(change: Change, styles: Styles): string[] {
  const { before, after } = change;
  const names = [`--- ${before ? `a/${before.path}` : "/dev/null"}`, `+++ ${after ? `b/${after.path}` : "/dev/null"}`];
  const head = names.map((line) => styles.strong(safeLine(line)));
  if (isBinaryChange(change)) {
    return [
      ...head,
      styles.warning(`binary file: ${before?.content.length ?? 0} bytes before, ${after?.content.length ?? 0} after`),
    ];
  }
  const styleOf = { "+": styles.ok, "-": styles.error, "@": styles.frame };
  const body = hunksBetween(before?.content, after?.content).map((line) => {
    const [, style] = Object.entries(styleOf).find(([sign]) => line.startsWith(sign)) ?? [];
    return style ? style(safeText(line)) : safeText(line);
  });
  return [...head, ...body];
}
