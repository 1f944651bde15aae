import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { writeEach } from "../batch.ts";
import { mostUrgentLast } from "../order.ts";
import { type Output, type Report, type ReportOptions, showsLevel, showsSeverity } from "../report.ts";
import { loadStyles } from "../terminal/styles.ts";
import { renderDiagnostic } from "./diagnostic.ts";
import { summaryLine, summaryTable } from "./summary.ts";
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
