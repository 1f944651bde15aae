import { type Diagnostic, needsAttention } from "../../policy/diagnostics/diagnostic.ts";
import { repositoryRootOf } from "../../project/repository/layout.ts";
import { gapsOf } from "../coverage.ts";
import { writeHuman } from "../human/reporter.ts";
import { locationOf } from "../location.ts";
import {
  mostUrgentFirst,
  type Output,
  type Report,
  type ReportOptions,
  showsLevel,
  showsSeverity,
  writeEach,
} from "../report.ts";
import { safeText } from "../terminal/safe-text.ts";
import { headlineOf } from "../wording.ts";
import { pathLinesOf } from "./description.ts";
import { appendJobSummary } from "./job-summary.ts";
import { type Anchor, CiRepository, pathBelow } from "./repository.ts";

function escapeData(text: string): string {
  return safeText(text).replace(/[%\n]/g, encodeURIComponent);
}

function escapeProperty(text: string): string {
  return escapeData(text).replace(/[:,]/g, encodeURIComponent);
}

function placeProperties({ path, start, end }: Anchor): string {
  // GitHub takes columns only on a single line.
  const extent = start.line === end.line ? `col=${start.column},endColumn=${end.column}` : `endLine=${end.line}`;
  return `file=${escapeProperty(path)},line=${start.line},${extent},`;
}

function annotation(diagnostic: Diagnostic, anchor: Anchor | undefined): string {
  const { severity, code, remedy } = diagnostic;
  const title = escapeProperty(code === undefined ? "deny" : `deny: ${code}`);
  const text = [headlineOf(diagnostic), ...pathLinesOf(diagnostic), ...(remedy ? [`help: ${remedy}`] : [])].join("\n");
  return `::${severity} ${anchor ? placeProperties(anchor) : ""}title=${title}::${escapeData(text)}\n`;
}

/** Annotates what ends a run before the workspace is known. */
export function writeEarlyAnnotations(diagnostics: readonly Diagnostic[], output: Output): void {
  const root = repositoryRootOf(output.cwd) ?? output.cwd;
  const annotated = diagnostics.filter((each) => needsAttention(each) && showsSeverity(output, each.severity));
  writeEach(output.stdout, annotated, (diagnostic) => {
    const place = diagnostic.labels?.[0]?.place;
    const path = place && pathBelow(root, place.file.path);
    return annotation(diagnostic, place && path ? { ...locationOf(place), path, message: "" } : undefined);
  });
}

/** Writes annotations, the job summary and the human report. Errors go first, since GitHub shows only a few. */
export async function writeGitHub(report: Report, output: Output, options: ReportOptions): Promise<void> {
  const repository = new CiRepository(report);
  const findings = mostUrgentFirst(report.diagnostics.filter(needsAttention));
  const annotated = findings.filter(({ severity, isOld }) => !isOld && showsSeverity(output, severity));
  appendJobSummary(report, findings, repository);
  writeEach(output.stdout, annotated, (diagnostic) => annotation(diagnostic, repository.anchorsOf(diagnostic)[0]));
  const gaps = showsLevel(output, "error") ? gapsOf(report) : [];
  if (gaps.length > 0)
    output.stdout.write(`::notice title=${escapeProperty("deny: coverage")}::${escapeData(gaps.join("\n"))}\n`);
  await writeHuman(report, { ...output, stdout: output.stderr }, options);
}
