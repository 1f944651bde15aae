import type { Failure } from "../../../base/failure.ts";
import type { FileChange } from "../../../base/files/save-file.ts";
import type { TextFile } from "../../../base/place.ts";
import { realPathOf } from "../../../project/cargo/checkout.ts";
import type { Report } from "../../../report/report.ts";
import { type JobContext, withRequest } from "../context.ts";
import type { RunOptions } from "../run-checks.ts";
import { INCOMPLETE } from "../verdict.ts";
import { checkSelection } from "./check-all.ts";
import { failureIn, inEach, type Results } from "./each.ts";
import type { SelectedWorkspace, WorkspaceSelection } from "./selection.ts";

export interface RepositoryPlan<T> {
  readonly plans: Results<T>["done"];
  /** A file that several workspaces change is listed once. */
  readonly changes: readonly FileChange[];
  /** A check of all workspaces finds this after the changes. */
  readonly outcome: Report;
  /** These ended the planning for a workspace that can still be checked. */
  readonly failures: readonly Failure[];
  readonly exitCode: number;
}

/** Plans changes for each workspace, without writing any. Each plan starts from what those before it have changed. */
export async function planInEach<T extends { readonly changes: readonly FileChange[] }>(
  context: JobContext,
  selection: WorkspaceSelection,
  options: RunOptions,
  plan: (context: JobContext, options: RunOptions, workspace: SelectedWorkspace) => Promise<T>,
): Promise<RepositoryPlan<T>> {
  const changes = new Map<string, FileChange>();
  const shared = { ...options, openDatabases: new Map() };
  function revised(workspace: SelectedWorkspace): SelectedWorkspace {
    const drafts = new Map(
      [...changes].map(([real, { path, after }]): [string, TextFile] => [real, { path, text: after }]),
    );
    return { ...workspace, context: withRequest(workspace.context, { drafts }) };
  }
  const { done, failed } = await inEach(selection.workspaces, async (workspace) => {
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
    plans: done,
    changes: [...changes.values()].filter(({ before, after }) => before !== after),
    outcome: report,
    failures: failures.map(failureIn),
    exitCode: failures.length > 0 ? INCOMPLETE : exitCode,
  };
}
