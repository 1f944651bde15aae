import type { Failure } from "../../../base/failure.ts";
import { realPathOf } from "../../../base/files/paths.ts";
import type { FileChange } from "../../../base/files/save-file.ts";
import type { TextFile } from "../../../base/place.ts";
import { InvalidConfig } from "../../../policy/config/read.ts";
import type { Report } from "../../../report/report.ts";
import { type JobContext, withRequest } from "../context.ts";
import type { RunOptions } from "../run-checks.ts";
import { exitCodeOf, INCOMPLETE, statsOf } from "../verdict.ts";
import { checkSelection } from "./check-all.ts";
import { failureIn, inEach } from "./each.ts";
import type { SelectedWorkspace, WorkspaceSelection } from "./selection.ts";

export interface WorkspacePlan {
  readonly changes: readonly FileChange[];
  /** A check finds this after the changes, or cannot run for this reason. */
  readonly outcome: Report | InvalidConfig;
}

export interface Plan<T extends WorkspacePlan> extends WorkspacePlan {
  /** A workspace has a name only in a run over the whole repository. */
  readonly parts: readonly { readonly name?: string; readonly result: T }[];
  readonly outcome: T["outcome"] | Report;
  /** These ended the planning for a workspace that can still be checked. */
  readonly failures: readonly Failure[];
  readonly exitCode: number;
}

/**
 * Plans changes for each workspace, without writing any. Each plan starts from what those before it have changed, and a
 * file that several change is listed once. Without a selection there is the one workspace that the request names.
 */
export async function planInEach<T extends WorkspacePlan>(
  context: JobContext,
  selection: WorkspaceSelection | undefined,
  options: RunOptions,
  plan: (context: JobContext, options: RunOptions, workspace?: SelectedWorkspace) => Promise<T>,
  needsPlan: (workspace: SelectedWorkspace) => boolean = () => true,
): Promise<Plan<T>> {
  if (!selection) {
    const result = await plan(context, options);
    const { changes, outcome } = result;
    const exitCode = outcome instanceof InvalidConfig ? INCOMPLETE : exitCodeOf(outcome.stats);
    return { parts: [{ result }], changes, outcome, failures: [], exitCode };
  }
  const changes = new Map<string, FileChange>();
  const shared = { ...options, openDatabases: new Map() };
  function revised(workspace: SelectedWorkspace): SelectedWorkspace {
    const drafts = new Map(
      [...changes].map(([real, { path, after }]): [string, TextFile] => [real, { path, text: after }]),
    );
    return { ...workspace, context: withRequest(workspace.context, { drafts }) };
  }
  const { done, failed } = await inEach(selection.workspaces.filter(needsPlan), async (workspace) => {
    const planned = await plan(revised(workspace).context, shared, workspace);
    for (const change of planned.changes) {
      const real = realPathOf(change.path);
      changes.set(real, { ...(changes.get(real) ?? change), after: change.after });
    }
    return planned;
  });
  const workspaces = selection.workspaces.map(revised).map((workspace) => {
    const lockfile = workspace.context.request().drafts?.get(realPathOf(workspace.lockfilePath));
    // A stale lockfile is refused rather than refreshed behind the diff's back.
    return { ...workspace, context: withRequest(workspace.context, { lockfile, locked: true }) };
  });
  const { report, exitCode } = await checkSelection(
    context,
    { ...selection, workspaces },
    { ...shared, refresh: false },
  );
  const failures = failed.filter(({ name }) => !report.repository?.unchecked.some((each) => each.name === name));
  return {
    parts: done.map(({ name, result }) => ({ name, result: { ...result, outcome: shareOf(report, name) } })),
    changes: [...changes.values()].filter(({ before, after }) => before !== after),
    outcome: report,
    failures: failures.map(failureIn),
    exitCode: failures.length > 0 ? INCOMPLETE : exitCode,
  };
}

/** Later plans may have changed a shared policy, so the check of all has the last word on each workspace. */
function shareOf(report: Report, workspace: string): Report {
  const diagnostics = report.diagnostics.filter(({ workspaces }) => workspaces?.includes(workspace));
  const checks = report.stats.map(({ check }) => check);
  return { ...report, diagnostics, stats: statsOf(checks, diagnostics) };
}
