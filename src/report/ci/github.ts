import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { writeEach } from "../batch.ts";
import { writeHuman } from "../human/reporter.ts";
import { mostUrgentFirst } from "../order.ts";
import { type Output, type Report, type ReportOptions, showsSeverity } from "../report.ts";
import { safeText } from "../terminal/safe-text.ts";
import { headlineOf, needsAttention, pathLinesOf } from "./description.ts";
import { appendJobSummary } from "./job-summary.ts";
import { Repository } from "./repository.ts";

function escapeData(text: string): string {
  return safeText(text).replace(/[%\n]/g, encodeURIComponent);
}

function escapeProperty(text: string): string {
  return escapeData(text).replace(/[:,]/g, encodeURIComponent);
}

function annotation(diagnostic: Diagnostic, repository: Repository): string {
  const { severity, code, remedy } = diagnostic;
  const [{ path, start, end }] = repository.anchorsOf(diagnostic);
  // GitHub takes columns only on a single line.
  const extent = start.line === end.line ? `col=${start.column},endColumn=${end.column}` : `endLine=${end.line}`;
  const title = escapeProperty(code === undefined ? "deny" : `deny: ${code}`);
  const text = [headlineOf(diagnostic), ...pathLinesOf(diagnostic), ...(remedy ? [`help: ${remedy}`] : [])].join("\n");
  return `::${severity} file=${escapeProperty(path)},line=${start.line},${extent},title=${title}::${escapeData(text)}\n`;
}

/** Annotations, errors first since GitHub shows only the first few; the job summary; and the human report as the log. */
export async function writeGitHub(report: Report, output: Output, options: ReportOptions): Promise<void> {
  const repository = new Repository(report.project);
  const findings = mostUrgentFirst(report.diagnostics.filter(needsAttention));
  const annotated = findings.filter(({ severity, isOld }) => !isOld && showsSeverity(output, severity));
  appendJobSummary(report, findings, repository);
  writeEach(output.stdout, annotated, (diagnostic) => annotation(diagnostic, repository));
  await writeHuman(report, { ...output, stdout: output.stderr }, options);
}
