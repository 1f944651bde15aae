import { messageOf } from "../../base/failure.ts";
import { appendToFile } from "../../base/files/save-file.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { gapsOf } from "../coverage.ts";
import { markdownText } from "../markdown-text.ts";
import type { Report } from "../report.ts";
import { counted, headlineOf } from "../wording.ts";
import { pathLinesOf } from "./description.ts";
import type { CiRepository } from "./repository.ts";

// GitHub drops a summary of more than 1 MiB.
const MOST_ROWS = 100;

function table(heading: readonly string[], rows: readonly (readonly string[])[]): string {
  return [heading, heading.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |\n`).join("");
}

function verdictTable({ stats, repository }: Report): string {
  const rows = stats.map(({ check, errors, warnings }) => [
    check,
    errors > 0 ? "❌ FAILED" : "✅ ok",
    `${errors}`,
    `${warnings}`,
  ]);
  const unchecked = repository?.unchecked.length ?? 0;
  if (unchecked > 0) rows.push([counted(unchecked, "workspace"), "❌ NOT CHECKED", "", ""]);
  return table(["Check", "Result", "Errors", "Warnings"], rows);
}

function findingRow(diagnostic: Diagnostic, repository: CiRepository): string[] {
  const [{ path, start }] = repository.anchorsOf(diagnostic);
  return [
    markdownText(diagnostic.code ?? "config"),
    [`**${markdownText(headlineOf(diagnostic))}**`, ...pathLinesOf(diagnostic).slice(0, 3).map(markdownText)].join(
      "<br>",
    ),
    markdownText(`${path}:${start.line}`),
    markdownText(diagnostic.remedy ?? ""),
  ];
}

function section(noun: string, findings: readonly Diagnostic[], repository: CiRepository): string {
  if (findings.length === 0) return "";
  const rows = findings.slice(0, MOST_ROWS).map((diagnostic) => findingRow(diagnostic, repository));
  const rest = findings.length > MOST_ROWS ? `\nThe job's log has the other ${findings.length - MOST_ROWS}.\n` : "";
  const opening = `<details${noun === "error" ? " open" : ""}><summary>${counted(findings.length, noun)}</summary>`;
  return `\n${opening}\n\n${table(["Code", "Finding", "Where", "Next step"], rows)}${rest}\n</details>\n`;
}

export function appendJobSummary(report: Report, findings: readonly Diagnostic[], repository: CiRepository): void {
  const { environment } = report.project;
  const path = environment.variables.GITHUB_STEP_SUMMARY;
  if (!path) return;
  const fresh = findings.filter(({ isOld }) => !isOld);
  const groups = {
    error: fresh.filter(({ severity }) => severity === "error"),
    warning: fresh.filter(({ severity }) => severity === "warning"),
    "old finding": findings.filter(({ isOld }) => isOld),
  };
  const sections = Object.entries(groups).map(([noun, group]) => section(noun, group, repository));
  const gaps = gapsOf(report).map((gap) => `\n- ${markdownText(gap)}\n`);
  try {
    appendToFile(path, `## deny\n\n${verdictTable(report)}${gaps.join("")}${sections.join("")}\n`);
  } catch (error) {
    environment.log("warn", `cannot write the job summary (${messageOf(error)})`);
  }
}
