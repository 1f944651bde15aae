import { onFailure } from "../../base/failure.ts";
import type { JobContext } from "../check/context.ts";
import { type Plan, planInEach } from "../check/workspaces/plan-each.ts";
import { reachOf } from "../check/workspaces/reach.ts";
import { selectWorkspaces } from "../check/workspaces/selection.ts";
import { type Fix, type FixOptions, planFix } from "./fix.ts";
import type { PolicyNote } from "./policy/revision.ts";

/** Works out `deny fix` for every workspace that the run covers. */
export async function planFixOfAll(context: JobContext, options: FixOptions): Promise<Plan<Fix>> {
  // A policy that cannot be read may be one that this command has yet to migrate.
  const reach = await reachOf(context).catch(onFailure(() => undefined));
  const selection = reach?.isWholeRepository ? await selectWorkspaces(context) : undefined;
  const whole = await planInEach(context, selection, { ...options, prunes: true }, (own, shared) =>
    planFix(own.environment, own.request(), { ...options, ...shared }),
  );
  return selection ? withoutRepeatedNotes(whole) : whole;
}

function withoutRepeatedNotes(whole: Plan<Fix>): Plan<Fix> {
  // An entry that one workspace does not use, and another does, is no news.
  const unused = new Set(whole.outcome.diagnostics.flatMap(({ unusedEntry, message }) => (unusedEntry ? message : [])));
  const told = new Set<string>();
  const isNews = ({ entry, finding }: PolicyNote): boolean => {
    const key = `${finding.labels?.[0]?.place.file.path} ${entry}`;
    const isRepeat = told.has(key);
    told.add(key);
    return !isRepeat && (!finding.unusedEntry || unused.has(finding.message));
  };
  const parts = whole.parts.map(({ name, result }) => ({
    name,
    result: { ...result, kept: result.kept.filter(isNews) },
  }));
  return { ...whole, parts };
}
