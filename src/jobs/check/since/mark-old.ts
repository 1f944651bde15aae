import { groupBy } from "../../../base/group-by.ts";
import type { Diagnostic, Severity } from "../../../policy/diagnostics/diagnostic.ts";
import { cratesWithout } from "../../../project/graph/queries.ts";
import type { Report } from "../../../report/report.ts";
import { factsOf, type Tree } from "./facts.ts";

export interface Findings {
  /** The top of the repository, or of its copy. */
  readonly root: string;
  readonly report: Report;
}

function treeOf({ root, report }: Findings): Tree {
  return { root, shipped: new Set(cratesWithout(report.project.graph, "dev")) };
}

const WEIGHT: Readonly<Record<Severity, number>> = { help: 0, note: 0, bug: 0, warning: 1, error: 2 };

function kindOf({ check, code, advisory, subjects }: Diagnostic): string {
  return [check, code, advisory?.id, subjects?.[0]?.crate.name].join(" ");
}

/** Each earlier finding excuses at most one of today's, and none that is graver or has a fact that it had not. */
export function markOld(today: Findings, earlier: Findings): Diagnostic[] {
  const [now, then] = [treeOf(today), treeOf(earlier)];
  const excuses = groupBy(
    earlier.report.diagnostics
      .filter(({ severity }) => WEIGHT[severity] > 0)
      .map((diagnostic) => ({ diagnostic, facts: factsOf(diagnostic, then) }))
      .sort((a, b) => WEIGHT[a.diagnostic.severity] - WEIGHT[b.diagnostic.severity] || a.facts.size - b.facts.size),
    ({ diagnostic }) => kindOf(diagnostic),
  );
  return today.report.diagnostics.map((diagnostic) => {
    const weight = WEIGHT[diagnostic.severity];
    const candidates =
      weight > 0 && diagnostic.check && !diagnostic.couldNotCheck ? excuses.get(kindOf(diagnostic)) : undefined;
    if (!candidates) return diagnostic;
    const facts = [...factsOf(diagnostic, now)];
    const index = candidates.findIndex(
      (old) => WEIGHT[old.diagnostic.severity] >= weight && facts.every((fact) => old.facts.has(fact)),
    );
    if (index < 0) return diagnostic;
    candidates.splice(index, 1);
    return { ...diagnostic, isOld: true };
  });
}
