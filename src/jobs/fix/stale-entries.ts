import { Failure } from "../../base/failure.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import type { Report } from "../../report/report.ts";
import { type Draft, openFindings } from "./draft.ts";

export interface StaleEntries {
  readonly removable: readonly Diagnostic[];
  /** Unused in this graph, but needed by another member or feature. */
  readonly neededElsewhere: readonly Diagnostic[];
}

/** One policy serves the whole workspace, and CI often checks more of it than a run at a desk does. */
export async function staleEntries(draft: Draft, report: Report): Promise<StaleEntries> {
  const entriesOf = (diagnostic: Diagnostic): string[] =>
    draft.editsOf(diagnostic).flatMap((edit) => (edit.kind === "remove" ? [JSON.stringify(edit.place.keyPath)] : []));
  const stale = openFindings(report).filter((diagnostic) => diagnostic.check && entriesOf(diagnostic).length > 0);
  const everywhere = stale.length === 0 ? [] : await widestFindings(draft);
  if (!everywhere) return { removable: [], neededElsewhere: [] };
  const unused = new Set(everywhere.flatMap(entriesOf));
  const isRemovable = (diagnostic: Diagnostic): boolean => entriesOf(diagnostic).every((entry) => unused.has(entry));
  return { removable: stale.filter(isRemovable), neededElsewhere: stale.filter((each) => !isRemovable(each)) };
}

async function widestFindings(draft: Draft): Promise<Diagnostic[] | undefined> {
  try {
    return openFindings(await draft.check({ workspace: true, allFeatures: true }));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    draft.environment.log(
      "warn",
      `cannot tell whether other members or features need the stale entries, so they stay: ${error.message}`,
    );
    return undefined;
  }
}
