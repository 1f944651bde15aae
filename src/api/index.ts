import { resolve } from "node:path";
import { check as checkJob } from "../jobs/check/check.ts";
import { policyOf, projectOf } from "../jobs/check/context.ts";
import { coverageOf } from "../report/coverage.ts";
import { plainDiagnostic, plainGraph } from "./plain-data.ts";
import { runJob } from "./run-job.ts";
import type { CheckOptions, CheckResult, Graph, GraphOptions } from "./types.ts";

export { DenyError } from "./error.ts";
export type * from "./types.ts";

/** Loads the crates that the checks would see. Rejects with a `DenyError` if the workspace cannot be read. */
export function loadGraph(options: GraphOptions = {}): Promise<Graph> {
  return runJob(options, async (context) => plainGraph((await projectOf(context, await policyOf(context))).graph));
}

/** Runs the checks as `deny check` does. Findings are results; it rejects with a `DenyError` if there is no verdict. */
export function check(options: CheckOptions = {}): Promise<CheckResult> {
  return runJob(options, async (context) => {
    const advisoryDatabases = options.advisoryDatabases?.map((path) => resolve(context.environment.cwd, path));
    const { report, exitCode } = await checkJob(context, {
      checks: options.checks,
      since: options.since,
      advisoryDatabases,
    });
    const diagnostics = report.diagnostics.map(plainDiagnostic);
    const workspaces = report.repository?.checked.map((each) => ({
      name: each.name,
      graph: plainGraph(each.report.project.graph),
    }));
    return {
      ok: exitCode === 0,
      exitCode,
      diagnostics,
      graph: plainGraph(report.project.graph),
      ...(workspaces && { workspaces }),
      coverage: coverageOf(report),
    };
  });
}
