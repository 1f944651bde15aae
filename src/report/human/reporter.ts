import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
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
import type { Styles } from "../terminal/styles.ts";
import { loadStyles } from "../terminal/styles.ts";
import { renderDiagnostic } from "./diagnostic.ts";
import { viewOf } from "./view.ts";

export async function writeHumanDiagnostics(
  diagnostics: readonly Diagnostic[],
  output: Output,
  options: ReportOptions,
): Promise<void> {
  const shown = mostUrgentLast(diagnostics.filter(({ severity }) => showsSeverity(output, severity)));
  const view = await viewOf(output, options);
  writeEach(output.stderr, shown, (diagnostic) => renderDiagnostic(diagnostic, view));
}

export async function writeHuman(
  { diagnostics, stats }: Report,
  output: Output,
  options: ReportOptions,
): Promise<void> {
  await writeHumanDiagnostics(diagnostics, output, options);
  const styles = await loadStyles(output.stdout.hasColor);
  if (options.showStats || showsLevel(output, "info")) output.stdout.write(summaryTable(stats, styles));
  else if (showsLevel(output, "error")) output.stdout.write(summaryLine(stats, styles));
}

function verdictWord({ errors }: CheckStats): string {
  return errors > 0 ? "FAILED" : "ok";
}

function verdict(stats: CheckStats, styles: Styles): string {
  return `${stats.check} ${(stats.errors > 0 ? styles.error : styles.ok)(verdictWord(stats))}`;
}

function summaryLine(stats: readonly CheckStats[], styles: Styles): string {
  return `${stats.map((each) => verdict(each, styles)).join(", ")}\n`;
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
