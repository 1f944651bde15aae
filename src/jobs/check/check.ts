import type { Policy } from "../../checks/policy.ts";
import type { LevelOverrides } from "../../policy/diagnostics/overrides.ts";
import type { Report } from "../../report/report.ts";
import { lazy } from "../lazy.ts";
import { type JobContext, projectOf } from "./context.ts";
import { loadPolicy } from "./load-policy.ts";
import type { RunOptions } from "./run-checks.ts";
import { overrideOf, runChecks } from "./run-checks.ts";
import { exitCodeOf } from "./verdict.ts";

export interface CheckRequest extends Omit<RunOptions, "override"> {
  readonly levels?: LevelOverrides;
  /** Findings that this git revision has too are marked as old. */
  readonly since?: string | undefined;
}

export interface CheckOutcome {
  readonly report: Report;
  readonly policy: Policy;
  readonly exitCode: number;
}

/** Does the work of `deny check`, and of the library's `check`. */
export async function check(context: JobContext, { levels = {}, since, ...rest }: CheckRequest): Promise<CheckOutcome> {
  const { environment } = context;
  const options = { ...rest, override: overrideOf(levels) };
  const baseline =
    since === undefined ? undefined : await (await lazy.baseline()).openBaseline(environment, context.request(), since);
  const loaded = await loadPolicy(environment, context.request());
  const project = await projectOf(context, loaded.policy, { refreshInterval: options.refresh ? 0 : undefined });
  const found = await runChecks(project, loaded, options);
  const report = baseline ? await baseline.compare(found, loaded, options) : found;
  return { report, policy: loaded.policy, exitCode: exitCodeOf(report.stats) };
}
