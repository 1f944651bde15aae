import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { gapsOf } from "../coverage.ts";
import type { CheckStats } from "../report.ts";
import {
  mostUrgentLast,
  type Output,
  type Report,
  type ReportOptions,
  showsLevel,
  showsSeverity,
  writeEach,
} from "../report.ts";
import { safeLine } from "../terminal/safe-text.ts";
import type { Styles } from "../terminal/styles.ts";
import { loadStyles } from "../terminal/styles.ts";
import { counted } from "../wording.ts";
import { renderBriefly, renderOldCount } from "./brief.ts";
import { renderDiagnostic } from "./diagnostic.ts";
import { paragraph, type View, viewOf } from "./view.ts";

const MOST_FULL_WARNINGS = 5;

export async function writeHumanDiagnostics(
  diagnostics: readonly Diagnostic[],
  output: Output,
  options: ReportOptions,
): Promise<void> {
  const shown = mostUrgentLast(diagnostics.filter(({ severity }) => showsSeverity(output, severity)));
  const view = await viewOf(output, options);
  writeEach(output.stderr, shown, (diagnostic) => renderDiagnostic(diagnostic, view));
}

/** Old findings are counted and many warnings take a line each, so that the errors are not buried. */
function writeFindings({ diagnostics, since = "the --since revision" }: Report, output: Output, view: View): void {
  const shown = mostUrgentLast(diagnostics.filter(({ severity }) => showsSeverity(output, severity)));
  const isFull = view.full || view.allPaths || view.isVerbose;
  const old = isFull ? [] : shown.filter(({ isOld }) => isOld);
  const warnings = shown.filter(({ severity, isOld }) => severity === "warning" && !isOld);
  const brief = isFull || warnings.length <= MOST_FULL_WARNINGS ? [] : warnings;
  if (old.length > 0) output.stderr.write(renderOldCount(old, since, view));
  if (brief.length > 0) output.stderr.write(renderBriefly(brief, view));
  writeEach(output.stderr, shown.slice(old.length + brief.length), (diagnostic) => renderDiagnostic(diagnostic, view));
}

/** These lines come whenever a summary would. Standard output holds the summary alone, as cargo-deny's does. */
export async function writeGaps(report: Report, output: Output, options: ReportOptions): Promise<void> {
  if (!options.showStats && !showsLevel(output, "error")) return;
  const view = await viewOf(output, options);
  writeEach(output.stderr, gapsOf(report), (gap) => paragraph(safeLine(gap), view));
}

export async function writeHuman(report: Report, output: Output, options: ReportOptions): Promise<void> {
  const { stats } = report;
  const view = await viewOf(output, options);
  writeFindings(report, output, view);
  await writeGaps(report, output, options);
  const styles = await loadStyles(output.stdout.hasColor);
  const unchecked = report.repository?.unchecked.length ?? 0;
  const missing = unchecked > 0 ? [`${counted(unchecked, "workspace")} ${styles.error("NOT CHECKED")}`] : [];
  if (options.showStats || showsLevel(output, "info")) {
    output.stdout.write(summaryTable(stats, styles) + missing.map((text) => ` ${text}\n`).join(""));
  } else if (showsLevel(output, "error")) {
    output.stdout.write(`${[...stats.map((each) => verdict(each, styles)), ...missing].join(", ")}\n`);
  }
}

function verdictWord({ errors }: CheckStats): string {
  return errors > 0 ? "FAILED" : "ok";
}

function verdict(stats: CheckStats, styles: Styles): string {
  return `${stats.check} ${(stats.errors > 0 ? styles.error : styles.ok)(verdictWord(stats))}`;
}

function summaryTable(stats: readonly CheckStats[], styles: Styles): string {
  const widthOf = (each: CheckStats): number => each.check.length + verdictWord(each).length;
  const widest = Math.max(...stats.map(widthOf));
  const rows = stats.map((each) => {
    const counts = `${each.errors} errors, ${each.warnings} warnings, ${each.notes + each.helps} notes`;
    return `${" ".repeat(1 + widest - widthOf(each))}${verdict(each, styles)}: ${counts}\n`;
  });
  return rows.join("");
}
