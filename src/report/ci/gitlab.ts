import { ratingInRecord } from "../../evidence/advisories/advisory.ts";
import { type Diagnostic, needsAttention } from "../../policy/diagnostics/diagnostic.ts";
import { coverageOf, gapsOf } from "../coverage.ts";
import { jsonDocument } from "../json/text.ts";
import { mostUrgentFirst, type Report } from "../report.ts";
import { headlineOf } from "../wording.ts";
import { fingerprinted } from "./fingerprints.ts";
import { CiRepository } from "./repository.ts";

const CRITICAL_SCORE = 9;

function severityOf({ severity, code, score = 0, advisory }: Diagnostic): string {
  if (severity !== "error") return "minor";
  if (code !== "vulnerability") return "major";
  return score >= CRITICAL_SCORE || ratingInRecord(advisory) === "critical" ? "blocker" : "critical";
}

/** Writes a Code Quality report. GitLab keeps one finding for each fingerprint in a pipeline. */
export function renderGitLab(report: Report): string {
  const { diagnostics } = report;
  const repository = new CiRepository(report);
  const findings = diagnostics.filter(needsAttention);
  const fingerprints = new Map(fingerprinted(findings, repository));
  const issues = mostUrgentFirst(findings).map((diagnostic, index) => {
    const { check = "config", code = "config", remedy } = diagnostic;
    const [anchor] = repository.anchorsOf(diagnostic);
    return {
      type: "issue",
      check_name: `deny/${code}`,
      description: headlineOf(diagnostic),
      content: remedy === undefined ? undefined : { body: remedy },
      categories: [
        check === "bans" || check === "config" ? "Bug Risk" : check === "licenses" ? "Compatibility" : "Security",
      ],
      severity: severityOf(diagnostic),
      fingerprint: fingerprints.get(diagnostic)?.hash,
      location: { path: anchor.path, lines: { begin: anchor.start.line } },
      workspaces: diagnostic.workspaces,
      // The format has no place for facts about the run, and an entry of their own would count as a finding.
      coverage: index === 0 && gapsOf(report).length > 0 ? coverageOf(report) : undefined,
    };
  });
  return jsonDocument(issues);
}
