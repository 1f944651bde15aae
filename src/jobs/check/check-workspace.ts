import { Failure } from "../../base/failure.ts";
import type { Policy } from "../../checks/policy.ts";
import type { LevelOverrides } from "../../policy/diagnostics/overrides.ts";
import type { Report } from "../../report/report.ts";
import { lazy } from "../lazy.ts";
import { type JobContext, projectOf } from "./context.ts";
import { type LoadedPolicy, loadPolicy } from "./load-policy.ts";
import type { RunOptions } from "./run-checks.ts";
import { overrideOf, runChecks } from "./run-checks.ts";
import { exitCodeOf } from "./verdict.ts";

export interface CheckRequest extends Omit<RunOptions, "override"> {
  readonly levels?: LevelOverrides;
  /** Findings that this git revision has too are marked as old. */
  readonly since?: string | undefined;
  /** The report then also describes the crates that changed since that revision. */
  readonly describesChange?: boolean;
}

export interface CheckOutcome {
  readonly report: Report;
  readonly policy: Policy;
  readonly exitCode: number;
  /** A run over several workspaces has the outcome of each that was checked. */
  readonly parts?: readonly CheckOutcome[];
}

export interface WorkspaceOutcome extends CheckOutcome {
  readonly loaded: LoadedPolicy;
}

/** Checks one workspace. `known` is its policy, if that has been read. */
export async function checkWorkspace(
  context: JobContext,
  request: CheckRequest,
  known?: LoadedPolicy,
): Promise<WorkspaceOutcome> {
  const { levels = {}, since, describesChange, ...rest } = request;
  const { environment } = context;
  if (rest.checks?.includes("review") && since === undefined && !rest.base) {
    throw new Failure("the review check judges a change, and no revision is given to compare with", {
      remedy: "add `--since origin/main`, or `--staged`",
    });
  }
  const options = { ...rest, override: overrideOf(levels) };
  const baseline =
    since === undefined ? undefined : await (await lazy.baseline()).openBaseline(environment, context.request(), since);
  const loaded = known ?? (await loadPolicy(environment, context.request()));
  const project = await projectOf(context, loaded.policy, { refreshInterval: options.refresh ? 0 : undefined });
  const earlier = await baseline?.reviewOptions(project, loaded, options);
  const found = await runChecks(project, loaded, { ...options, ...earlier });
  const compared = baseline ? await baseline.compare(found, loaded, options) : found;
  const change = describesChange && since !== undefined ? await describeChange(context, since, options) : undefined;
  const report = { ...compared, since, change };
  return { report, loaded, policy: loaded.policy, exitCode: exitCodeOf(report.stats) };
}

/** The verdict stands without the description, so a failure is only shown in its place. */
async function describeChange(context: JobContext, since: string, options: RunOptions): Promise<Report["change"]> {
  try {
    return await (await lazy.diff()).diff(context, since, { ...options, refresh: false, disableFetch: true });
  } catch (error) {
    if (error instanceof Failure) return error;
    throw error;
  }
}
