import { workspaceFilter } from "../../policy/config/workspaces.ts";
import { lazy } from "../lazy.ts";
import { type CheckOutcome, type CheckRequest, checkWorkspace } from "./check-workspace.ts";
import type { JobContext } from "./context.ts";
import { reachOf } from "./workspaces/reach.ts";

export type { CheckOutcome, CheckRequest };

/** Does the work of `deny check`, and of the library's `check`. */
export async function check(context: JobContext, request: CheckRequest): Promise<CheckOutcome> {
  const { isWholeRepository, loaded } = await reachOf(context);
  if (isWholeRepository) return (await lazy.checkAll()).checkAllWorkspaces(context, request);
  const outcome = await checkWorkspace(context, request, loaded);
  const wantsWorkspace = await workspaceFilter(outcome.policy.workspaces);
  return { ...outcome, report: { ...outcome.report, wantsWorkspace } };
}
