import { join, sep } from "node:path";
import { Failure, onFailure, unlessThrown } from "../../../base/failure.ts";
import { realPathOf } from "../../../base/files/paths.ts";
import { CHECK_NAMES } from "../../../checks/registry.ts";
import { localBasesOf } from "../../../policy/config/local-bases.ts";
import { InvalidConfig } from "../../../policy/config/read.ts";
import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import { diagnosticOf } from "../../../report/failure.ts";
import type { Report, UncheckedWorkspace } from "../../../report/report.ts";
import { workspaceTitle } from "../../../report/wording.ts";
import { lazy } from "../../lazy.ts";
import { type CheckOutcome, type CheckRequest, checkWorkspace, type WorkspaceOutcome } from "../check-workspace.ts";
import type { JobContext } from "../context.ts";
import { findPolicyFile } from "../load-policy.ts";
import { exitCodeOf, INCOMPLETE, statsOf } from "../verdict.ts";
import { inEach } from "./each.ts";
import { mergeFindings, type WorkspaceFindings } from "./merge.ts";
import { selectWorkspaces, type WorkspaceSelection } from "./selection.ts";
import { type PolicyUser, withoutEntriesInUse } from "./unused-entries.ts";

interface Checked extends WorkspaceOutcome {
  readonly name: string;
}

/** Checks each workspace by its own policy, and makes one report. One that cannot be checked stops none of the others. */
export async function checkAllWorkspaces(context: JobContext, request: CheckRequest): Promise<CheckOutcome> {
  const { since, describesChange } = request;
  const selection = await selectWorkspaces(context, since);
  const shared = { ...request, describesChange: false, openDatabases: new Map() };
  const outcome = await checkSelection(context, selection, shared);
  if (!describesChange || since === undefined) return outcome;
  const options = { ...shared, refresh: false, disableFetch: true };
  const change = await (await lazy.diffAll()).diffSelection(selection, since, options).catch(onFailure((why) => why));
  return { ...outcome, report: { ...outcome.report, change } };
}

export async function checkSelection(
  context: JobContext,
  { top, workspaces, unusable, excluded }: WorkspaceSelection,
  request: CheckRequest,
): Promise<CheckOutcome> {
  const { done, failed } = await inEach(workspaces, (workspace) =>
    checkWorkspace(workspace.context, { ...request, judgesSharedFiles: true }),
  );
  const checked = done.map(({ name, result }): Checked => ({ ...result, name }));
  const unchecked = [...unusable, ...failed];
  const [first] = checked;
  if (!first) throw await nothingChecked(context, top, unchecked);

  const findings = withoutEntriesInUse(checked.map(asPolicyUser), doubtFrom(context, top, unchecked));
  const diagnostics = mergeFindings([...findings, ...unchecked.map((each) => findingsOfFailure(each, top))]);
  const ran = CHECK_NAMES.filter((name) =>
    checked.some(({ report }) => report.stats.some(({ check }) => check === name)),
  );
  const stats = statsOf(ran, diagnostics);
  const report: Report = {
    project: first.report.project,
    diagnostics,
    stats,
    since: request.since,
    repository: { top, checked: checked.map(({ name, report }) => ({ name, report })), unchecked, excluded },
  };
  const exitCode = unchecked.length > 0 ? INCOMPLETE : exitCodeOf(stats);
  return { report, policy: first.policy, exitCode, parts: checked };
}

function asPolicyUser({ name, report, loaded: { file, sharedFiles } }: Checked): PolicyUser {
  return {
    name,
    diagnostics: report.diagnostics,
    ownPolicy: file && realPathOf(file.path),
    policyFiles: new Set([...(file ? [file] : []), ...sharedFiles].map(({ path }) => realPathOf(path))),
  };
}

/** A workspace whose policy cannot be told may read any. */
function doubtFrom(
  context: JobContext,
  top: string,
  unchecked: readonly UncheckedWorkspace[],
): (file: string) => boolean {
  const read = unchecked.map(({ name }) =>
    unlessThrown(() => {
      const file = findPolicyFile(context.environment, {
        ...context.start(),
        manifestPath: join(top, name, "Cargo.toml"),
      });
      return file ? [realPathOf(file.path), ...localBasesOf(file)] : [];
    }),
  );
  return (file) => read.some((files) => files?.includes(file) ?? true);
}

/** Files are named from the top, as workspaces are, so that a document is the same on every machine. */
function findingsOfFailure({ name, failure }: UncheckedWorkspace, top: string): WorkspaceFindings {
  const own = diagnosticOf(failure);
  const verdict: Diagnostic = {
    ...own,
    message: `${workspaceTitle(name)} was not checked: ${own.message.replaceAll(top + sep, "")}`,
    couldNotCheck: true,
  };
  return { name, diagnostics: [...causesOf(failure), verdict], policyFiles: new Set() };
}

function causesOf(failure: Failure): readonly Diagnostic[] {
  return failure instanceof InvalidConfig ? failure.diagnostics : [];
}

/** There is no report without a graph. A cause that all share, such as a missing database, is given once. */
async function nothingChecked(
  context: JobContext,
  top: string,
  unchecked: readonly UncheckedWorkspace[],
): Promise<Failure> {
  const [first, ...others] = unchecked;
  const isShared = others.length > 0 && others.every(({ failure }) => failure.message === first?.failure.message);
  if (first && isShared) return first.failure;
  await context.showWarnings(mergeFindings(unchecked.map((each) => findingsOfFailure(each, top))));
  const notes = unchecked.map(({ name, failure }) => `${name}: ${failure.message}`);
  return new Failure("no workspace could be checked", { notes });
}
