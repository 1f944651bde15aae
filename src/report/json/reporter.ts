import { unlessEmpty } from "../../base/unless-empty.ts";
import type { Diagnostic, Label } from "../../policy/diagnostics/diagnostic.ts";
import { coverageOf, gapsOf } from "../coverage.ts";
import { showsFeatures } from "../inclusion/tree.ts";
import { locationOf, textAt } from "../location.ts";
import { type Output, type Report, type ReportOptions, showsSeverity, writeEach } from "../report.ts";
import { graphJson } from "./graph.ts";
import { jsonLine, printableJson } from "./text.ts";

function labelFields({ place, message }: Label): object {
  const location = locationOf(place);
  const { line, column } = location.start;
  return { column, line, message, span: textAt(location).replace(/^"+|"+$/g, "") };
}

function notesOf({ notes = [], remedy, advisory }: Diagnostic): readonly string[] {
  // Readers of an advisory's notes expect the solution to be the last of them.
  return remedy === undefined || advisory ? notes : [...notes, remedy];
}

function graphsOf(diagnostic: Diagnostic): string {
  const graphs = diagnostic.subjects?.map((subject) => graphJson(subject, showsFeatures(diagnostic)));
  return `"graphs":[${graphs?.join(",") ?? ""}]`;
}

function diagnosticLine(diagnostic: Diagnostic, hasGraphs: boolean): string {
  const { advisory, code, labels, message, severity, isOld, workspaces } = diagnostic;
  const notes = notesOf(diagnostic);
  // cargo-deny sorts its keys, which puts the graphs between these two groups.
  const before = JSON.stringify({ advisory, code });
  const after = JSON.stringify({
    labels: labels?.length ? labels.map(labelFields) : undefined,
    message,
    notes: unlessEmpty(notes),
    old: isOld || undefined,
    severity,
    workspaces,
  });
  const fields = [before.slice(1, -1), hasGraphs && diagnostic.check ? graphsOf(diagnostic) : "", after.slice(1, -1)];
  return `{"fields":{${printableJson(fields.filter(Boolean).join(","))}},"type":"diagnostic"}\n`;
}

export function writeJsonDiagnostics(diagnostics: readonly Diagnostic[], output: Output, options: ReportOptions): void {
  const shown = diagnostics.filter(({ severity }) => showsSeverity(output, severity));
  writeEach(output.stderr, shown, (diagnostic) => diagnosticLine(diagnostic, !options.hideInclusionGraph));
}

export function writeJson(report: Report, output: Output, options: ReportOptions): void {
  const { diagnostics, stats } = report;
  writeJsonDiagnostics(diagnostics, output, options);
  // A summary stands for a verdict, and its counts would read as a pass.
  if (report.repository?.unchecked.length) return;
  const entries = stats.map(({ check, errors, helps, notes, warnings }) => [check, { errors, helps, notes, warnings }]);
  // Readers take every key of the fields for a check, and may refuse a record of a new type.
  const coverage = report.repository || gapsOf(report).length > 0 ? coverageOf(report) : undefined;
  output.stderr.write(jsonLine({ fields: Object.fromEntries(entries), type: "summary", coverage }));
}
