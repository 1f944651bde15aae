import { groupBy } from "../../../base/group-by.ts";
import { type Diagnostic, needsAttention } from "../../../policy/diagnostics/diagnostic.ts";
import { locationOf, textAt } from "../../../report/location.ts";
import type { Report } from "../../../report/report.ts";
import { type Charge, type Charges, chargesIn } from "./charges.ts";
import { originOf } from "./origin.ts";

interface Weighed {
  readonly diagnostic: Diagnostic;
  readonly charges: Charges;
}

/** Each earlier finding excuses at most one of today's: one with its identity that is in no way worse. */
export function markOld(today: Report, earlier: Report): Diagnostic[] {
  const excuses = groupBy(lightestFirst(earlier), ({ diagnostic }) => keyOf(diagnostic));
  const unexcused: Weighed[] = [];
  const marked = new Map<Diagnostic, Diagnostic>();
  for (const finding of lightestFirst(today)) {
    const candidates = excuses.get(keyOf(finding.diagnostic)) ?? [];
    const index = candidates.findIndex((old) => additions(finding, old).length === 0);
    if (index < 0) unexcused.push(finding);
    else {
      candidates.splice(index, 1);
      marked.set(finding.diagnostic, { ...finding.diagnostic, isOld: true });
    }
  }
  for (const finding of unexcused) {
    const comparisons = (excuses.get(keyOf(finding.diagnostic)) ?? []).map((old) => additions(finding, old));
    const [fewest] = comparisons.sort((a, b) => a.length - b.length);
    const worsenedBy = fewest ? describe(fewest) : originOf(finding.diagnostic, earlier);
    marked.set(finding.diagnostic, { ...finding.diagnostic, worsenedBy });
  }
  return today.diagnostics.map((diagnostic) => marked.get(diagnostic) ?? diagnostic);
}

/** Sorts the findings that can be old, so that a light one does not use up the only excuse of a heavier one. */
function lightestFirst({ project, diagnostics }: Report): Weighed[] {
  const chargesOf = chargesIn(project.graph);
  return diagnostics
    .filter((diagnostic) => needsAttention(diagnostic) && diagnostic.identity && !diagnostic.couldNotCheck)
    .map((diagnostic) => {
      const charges = chargesOf(diagnostic);
      return { diagnostic, charges, total: [...charges.values()].reduce((sum, { weight }) => sum + weight, 0) };
    })
    .sort((a, b) => a.total - b.total);
}

/** Crates count by name here, since their versions are among the facts. */
export function keyOf({ check, code, advisory, subjects = [], identity }: Diagnostic): string {
  const names = [...new Set(subjects.map(({ crate }) => crate.name))];
  const entry = names.length === 0 && identity?.entry && textAt(locationOf(identity.entry)).replace(/^["']|["']$/g, "");
  return JSON.stringify([check, code, advisory?.id, names, entry, identity?.details]);
}

function additions({ charges }: Weighed, old: Weighed): Charge[] {
  return [...charges.values()].filter(({ id, weight }) => weight > (old.charges.get(id)?.weight ?? 0));
}

/** All uses of other code are new too, and go without saying. */
function describe(charges: readonly Charge[]): string[] {
  const packages = charges.filter(({ id }) => id.startsWith("package "));
  return (packages.length > 0 ? packages : charges).map(({ description }) => description);
}
