import { createHash } from "node:crypto";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { jsonDocument } from "../json/text.ts";
import { textAt } from "../location.ts";
import { mostUrgentFirst } from "../order.ts";
import type { Report } from "../report.ts";
import { headlineOf, needsAttention } from "./description.ts";
import { Repository } from "./repository.ts";

const CRITICAL_SCORE = 9;

function severityOf({ severity, code, score = 0 }: Diagnostic): string {
  if (severity !== "error") return "minor";
  if (code !== "vulnerability") return "major";
  return score >= CRITICAL_SCORE ? "blocker" : "critical";
}

/** A Code Quality report. GitLab tells new findings from old by their fingerprints, so those hold no line numbers. */
export function renderGitLab({ diagnostics, project }: Report): string {
  const repository = new Repository(project);
  const seen = new Map<string, number>();
  const issues = mostUrgentFirst(diagnostics.filter(needsAttention)).map((diagnostic) => {
    const { check = "config", code = "config", advisory, remedy, subjects = [] } = diagnostic;
    const [anchor] = repository.anchorsOf(diagnostic);
    const about = subjects.length > 0 ? subjects.map(({ crate }) => repository.idOf(crate)) : textAt(anchor);
    const identity = JSON.stringify([code, advisory?.id, about]);
    const occurrence = (seen.get(identity) ?? 0) + 1;
    seen.set(identity, occurrence);
    return {
      type: "issue",
      check_name: `deny/${code}`,
      description: headlineOf(diagnostic),
      content: remedy === undefined ? undefined : { body: remedy },
      categories: [
        check === "bans" || check === "config" ? "Bug Risk" : check === "licenses" ? "Compatibility" : "Security",
      ],
      severity: severityOf(diagnostic),
      fingerprint: createHash("sha256").update(`${identity}${occurrence}`).digest("hex"),
      location: { path: anchor.path, lines: { begin: anchor.start.line } },
    };
  });
  return jsonDocument(issues);
}
