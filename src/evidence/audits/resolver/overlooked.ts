import { labelOf } from "../graph/node.ts";
import type { IdentifiedProblem } from "../problem.ts";
import type { Store } from "../store/model.ts";
import { denies, violationsOf } from "./conflicts.ts";
import { isUnvetted, type Verdict } from "./resolve.ts";

/** Violations of versions in use that pass all the same, since only audits and exemptions can conflict with one. */
export function overlookedViolations({ assessments, criteria }: Verdict, store: Store): IdentifiedProblem[] {
  return assessments
    .filter((assessment) => assessment.conflicts.length === 0 && !isUnvetted(assessment))
    .flatMap(({ node, required }) =>
      violationsOf(store, node.name)
        .filter(({ entry }) => denies(entry, node.version, required, criteria))
        .map(({ entry, origin }) => ({
          message: `${labelOf(node)} passes without an audit of its own, though ${origin === undefined ? "this project" : `'${origin}'`} has recorded a violation against it`,
          place: entry.place,
          notes: entry.notes === undefined ? [] : [entry.notes],
          remedy: "move to another version, or end the wildcard audit or trusted entry before this release",
          node,
          details: [entry.versions, origin ?? ""],
        })),
    );
}
