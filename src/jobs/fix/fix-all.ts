import type { JobContext } from "../check/context.ts";
import { planInEach, type RepositoryPlan } from "../check/workspaces/plan-each.ts";
import { selectWorkspaces } from "../check/workspaces/selection.ts";
import { type Fix, type FixOptions, planFix } from "./fix.ts";
import type { PolicyNote } from "./policy/revision.ts";

/** Works out `deny fix` for every workspace of the repository. */
export async function planFixOfAll(context: JobContext, options: FixOptions): Promise<RepositoryPlan<Fix>> {
  const selection = await selectWorkspaces(context);
  const whole = await planInEach(context, selection, { ...options, prunes: true }, (own, shared) =>
    planFix(own.environment, own.request(), { ...options, ...shared }),
  );
  // An entry that one workspace does not use, and another does, is no news.
  const unused = new Set(whole.outcome.diagnostics.flatMap(({ unusedEntry, message }) => (unusedEntry ? message : [])));
  const told = new Set<string>();
  const isNews = ({ entry, finding }: PolicyNote): boolean => {
    const key = `${finding.labels?.[0]?.place.file.path} ${entry}`;
    const isRepeat = told.has(key);
    told.add(key);
    return !isRepeat && (!finding.unusedEntry || unused.has(finding.message));
  };
  const plans = whole.plans.map(({ name, result }) => ({
    name,
    result: { ...result, kept: result.kept.filter(isNews) },
  }));
  return { ...whole, plans };
}
