import { groupBy } from "../../base/group-by.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { archiveOf, locationOf } from "../location.ts";
import { safeLine } from "../terminal/safe-text.ts";
import { widthOf } from "../terminal/width.ts";
import { shortened, wrap } from "../terminal/wrap.ts";
import { counted, headlineOf, whereOf } from "../wording.ts";
import { duplicateLines } from "./duplicates.ts";
import { paragraph, shownPath, type View } from "./view.ts";

const INDENT = "  ";

/** Gives each warning at most a line, under its code. */
export function renderBriefly(warnings: readonly Diagnostic[], view: View): string {
  const { styles, width = Infinity } = view;
  const groups = [...groupBy(warnings, ({ code }) => code)].map(([code, group]) => {
    const title = styles.warning(code === undefined ? "warning" : `warning[${code}]`);
    if (code !== "duplicate") {
      const lines = group.map((warning) => `${INDENT}${lineFor(warning, width - INDENT.length, view)}\n`);
      return `${title}${styles.strong(`: ${counted(group.length, "finding")}`)}\n${lines.join("")}`;
    }
    const heading = `: ${counted(group.length, "crate")}, by what holds the older versions`;
    const lines = [...groupBy(group, whereOf)]
      .flatMap(([where, alike]) => duplicateLines(alike).map((line) => line + safeLine(where)))
      .map((line) => wrap(line, width - 2 * INDENT.length, -INDENT.length));
    return `${title}${styles.strong(heading)}\n${lines.map((parts) => `${INDENT}${parts.join(`\n${INDENT}${INDENT}`)}\n`).join("")}`;
  });
  const hint = `(${counted(warnings.length, "warning")} in short; \`deny check --full\` shows paths and next steps)`;
  return `${groups.join("")}${paragraph(styles.faint(hint), view)}\n`;
}

function lineFor(warning: Diagnostic, width: number, view: View): string {
  const [news] = warning.worsenedBy ?? [];
  const text = safeLine(`${headlineOf(warning, "")}${news === undefined ? "" : ` (new: ${news})`}`);
  const where = safeLine(whereOf(warning));
  const place = placeOf(warning, view);
  if (place !== undefined && widthOf(`${text}${where} ${place}`) <= width) {
    return text + view.styles.faint(`${where} ${place}`);
  }
  return shortened(text, Math.max(width - widthOf(where), width / 2)) + (where && view.styles.faint(where));
}

function placeOf({ labels }: Diagnostic, view: View): string | undefined {
  const place = labels?.[0]?.place;
  if (!place || archiveOf(place.file.path)) return undefined;
  return `(${shownPath(place.file.path, view)}:${locationOf(place).start.line})`;
}

/** Old findings fail nothing, so their number is enough. */
export function renderOldCount(old: readonly Diagnostic[], revision: string, view: View): string {
  const counts = [...groupBy(old, ({ severity }) => severity)].map(([name, all]) => counted(all.length, name));
  const text = `old: ${counts.reverse().join(" and ")} already there at ${safeLine(revision)} (--full shows them)`;
  return `${paragraph(view.styles.faint(text), view)}\n`;
}
