import type { Failure } from "../../base/failure.ts";
import { spanOf } from "../../base/toml/locate.ts";
import type { Criteria } from "../../evidence/audits/criteria.ts";
import { labelOf } from "../../evidence/audits/graph/node.ts";
import { sortedByKey } from "../../evidence/audits/order.ts";
import type { Conflict } from "../../evidence/audits/resolver/conflicts.ts";
import { type Assessment, isUnvetted, type VetVerdict } from "../../evidence/audits/resolver/resolve.ts";
import type { Suggestion } from "../../evidence/audits/review/suggest.ts";
import { shortList } from "../../evidence/audits/short-list.ts";
import { auditFields } from "../../evidence/audits/store/write-audits.ts";
import { exemptionFields } from "../../evidence/audits/store/write-store.ts";
import { byCriteria, totalLines } from "./suggestions.ts";

/** The shape is cargo-vet's. */
export function verdictJson(verdict: VetVerdict, suggestions: readonly Suggestion[] | undefined): string {
  return JSON.stringify(reportOf(verdict, suggestions), null, 2);
}

function reportOf(
  { conclusion, assessments, criteria }: VetVerdict,
  suggestions: readonly Suggestion[] | undefined,
): object {
  const packageOf = ({ node: { name, version } }: Assessment): object => ({ name, version });
  const having = (status: Assessment["status"]): object[] =>
    assessments.filter((each) => each.status === status).map(packageOf);
  switch (conclusion) {
    case "success":
      return {
        conclusion: "success",
        vetted_fully: having("audited"),
        vetted_partially: having("partly-audited"),
        vetted_with_exemptions: having("exempted"),
      };
    case "conflict": {
      const conflicting = assessments.filter(({ conflicts }) => conflicts.length > 0);
      const byPackage = new Map(conflicting.map(({ node, conflicts }) => [labelOf(node), conflicts.map(conflictJson)]));
      return { conclusion: "fail (violation)", violations: Object.fromEntries(sortedByKey(byPackage)) };
    }
    case "unvetted":
      return {
        conclusion: "fail (vetting)",
        failures: assessments
          .filter(isUnvetted)
          .map((each) => ({ ...packageOf(each), missing_criteria: criteria.namesOf(each.missing) })),
        suggest: suggestions ? suggestionsJson(suggestions, criteria) : null,
      };
  }
}

function conflictJson({ violation, grant: { entry, origin } }: Conflict): object {
  const common = { violation_source: violation.origin ?? null, violation: auditFields(violation.entry) };
  return "version" in entry
    ? { UnauditedConflict: { ...common, exemptions: exemptionFields(entry) } }
    : { AuditConflict: { ...common, audit_source: origin ?? null, audit: auditFields(entry) } };
}

function suggestionsJson(suggestions: readonly Suggestion[], criteria: Criteria): object {
  const itemOf = ({ name, dependents, review: { from, to, diffstat }, criteria: missing }: Suggestion): object => ({
    name,
    notable_parents: shortList(dependents),
    suggested_criteria: criteria.namesOf(missing),
    suggested_diff: {
      from: from ?? null,
      to,
      diffstat: {
        insertions: diffstat.insertions,
        deletions: diffstat.deletions,
        files_changed: diffstat.filesChanged,
      },
    },
  });
  return {
    suggestions: suggestions.map(itemOf),
    suggest_by_criteria: Object.fromEntries(
      byCriteria(suggestions, criteria).map(([title, list]) => [title, list.map(itemOf)]),
    ),
    total_lines: totalLines(suggestions),
  };
}

/** The shape is cargo-vet's: errors after the first are `related` to it. */
export function errorJson(failures: readonly Failure[]): string {
  const [first, ...others] = failures.map(recordOf);
  return JSON.stringify({ error: { ...first, related: others } });
}

function recordOf({ message, notes, remedy, place }: Failure): object {
  const bytesUpTo = (offset: number): number => Buffer.byteLength(place?.file.text.slice(0, offset) ?? "");
  const span = place && spanOf(place);
  const labels = span
    ? [{ span: { offset: bytesUpTo(span.start), length: bytesUpTo(span.end) - bytesUpTo(span.start) } }]
    : [];
  return { message, severity: "error", causes: notes, help: remedy, filename: place?.file.path, labels, related: [] };
}
