import { labelOf } from "../../evidence/audits/graph/node.ts";
import type { Conflict } from "../../evidence/audits/resolver/conflicts.ts";
import { describeGrant, describeViolation } from "../../evidence/audits/resolver/describe.ts";
import { isUnvetted, type VetVerdict } from "../../evidence/audits/resolver/resolve.ts";
import type { Suggestion } from "../../evidence/audits/review/suggest.ts";
import type { VetVersion } from "../../evidence/audits/version.ts";
import { safeLine, safeText } from "../terminal/safe-text.ts";
import type { Styles } from "../terminal/styles.ts";
import { counted } from "../wording.ts";
import { suggestionsText } from "./suggestions.ts";

const STATUS_WORDS = { audited: "fully audited", "partly-audited": "partly audited", exempted: "exempted" } as const;

export function verdictText(
  verdict: VetVerdict,
  suggestions: readonly Suggestion[] | undefined,
  styles: Styles,
): string {
  if (verdict.conclusion === "success") return success(verdict, styles);
  if (verdict.conclusion === "conflict") return conflicts(verdict, styles);
  const next = suggestions
    ? suggestionsText(verdict, suggestions, styles)
    : "Without --locked, `deny vet` looks for new imports and names the smallest reviews.";
  return `${unvetted(verdict, styles)}\n\n${next}`;
}

function success({ assessments }: VetVerdict, styles: Styles): string {
  const counts = Object.entries(STATUS_WORDS).flatMap(([status, words]) => {
    const { length } = assessments.filter((each) => each.status === status);
    return length === 0 ? [] : `${length} ${words}`;
  });
  return `${styles.ok("Vetting succeeded")}: ${counts.join(", ") || "there are no third-party crates"}`;
}

function unvetted({ assessments, criteria }: VetVerdict, styles: Styles): string {
  const lines = assessments
    .filter(isUnvetted)
    .map(({ node, missing }) => safeLine(`  ${labelOf(node)} is missing ${criteria.namesOf(missing).join(", ")}`));
  return [`${styles.error("Vetting failed")}: ${counted(lines.length, "unvetted crate")}`, ...lines].join("\n");
}

function conflicts({ assessments }: VetVerdict, styles: Styles): string {
  const lines = assessments
    .filter((each) => each.conflicts.length > 0)
    .flatMap((each) => [`  ${safeLine(labelOf(each.node))}`, ...each.conflicts.flatMap(conflictLines)]);
  const remedy = "Move to a version outside the violation, and remove or exclude the entry that is wrong.";
  return [`${styles.error("Vetting failed")}: violations conflict with other entries`, ...lines, "", remedy].join("\n");
}

function conflictLines({ grant, violation }: Conflict): string[] {
  const details = (entry: { readonly who?: readonly string[]; readonly notes: string | undefined }): string[] =>
    [
      ...(entry.who?.length ? [`by ${entry.who.join(", ")}`] : []),
      ...(entry.notes === undefined ? [] : entry.notes.trimEnd().split("\n")),
    ].map((line) => `      ${safeText(line)}`);
  return [
    `    ${safeLine(describeGrant(grant))}`,
    ...details(grant.entry),
    `    conflicts with ${safeLine(describeViolation(violation))}`,
    ...details(violation.entry),
  ];
}

/** The keys are those of the JSON form. */
export interface AuditExplanation {
  readonly name: string;
  readonly version: VetVersion;
  readonly criterion: string;
  readonly chain: readonly string[] | null;
  readonly vetted_versions: readonly VetVersion[];
}

export function explanationText(explanation: AuditExplanation): string {
  const { name, version, criterion, chain, vetted_versions: vetted } = explanation;
  const lines = chain
    ? [`${name} ${version} is ${criterion}, by`, ...chain.map((step, index) => `  ${index + 1}. ${step}`)]
    : [`${name} ${version} is not vetted as ${criterion}`, `  versions that are: ${vetted.join(", ") || "none"}`];
  return lines.map(safeLine).join("\n");
}
