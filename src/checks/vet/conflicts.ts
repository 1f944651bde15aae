import type { IdentifiedProblem } from "../../evidence/audits/problem.ts";
import { describeGrant, describeViolation } from "../../evidence/audits/resolver/describe.ts";
import type { VetVerdict } from "../../evidence/audits/resolver/resolve.ts";
import type { Audit, Exemption } from "../../evidence/audits/store/model.ts";
import { stated } from "../../policy/diagnostics/identity.ts";

/** Conflicts belong to a name, so each is reported once, with the first version in use. */
export function conflictFindings({ assessments }: VetVerdict): IdentifiedProblem[] {
  return assessments
    .filter(({ node }, index) => assessments[index - 1]?.node.name !== node.name)
    .flatMap(({ node, conflicts }) =>
      conflicts.map(({ violation, grant }) => ({
        message: `${node.name}: ${describeGrant(grant)} conflicts with ${describeViolation(violation)}`,
        place: grant.entry.place,
        related: violation.entry.place && { place: violation.entry.place, message: "the violation" },
        notes: violation.entry.notes === undefined ? [] : [violation.entry.notes],
        remedy: "move to a version outside the violation, and remove or exclude the entry that is wrong",
        node,
        details: [violation.entry.versions, violation.origin ?? "", grant.origin ?? "", ...versionsOf(grant.entry)],
        facts: grant.entry.criteria.map((name) => stated([name], `the entry grants ${name}`)),
      })),
    );
}

function versionsOf(entry: Audit | Exemption): string[] {
  return "version" in entry ? [entry.version] : [entry.from ?? "", entry.to];
}
