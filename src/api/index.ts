import { resolve } from "node:path";
import { runChecks } from "../jobs/check/run-checks.ts";
import { exitCodeOf } from "../jobs/check/verdict.ts";
import { plainDiagnostic, plainGraph } from "./plain-data.ts";
import type { CheckOptions, CheckResult, Graph, GraphOptions } from "./types.ts";
import { withProject } from "./with-project.ts";

export { DenyError } from "./error.ts";
export type * from "./types.ts";

/** The crates that the checks would see. Rejects with a `DenyError` if the workspace cannot be read. */
export function loadGraph(options: GraphOptions = {}): Promise<Graph> {
  return withProject(options, ({ graph }) => plainGraph(graph));
}

/** Runs the checks as `deny check` does. Findings are results; it rejects with a `DenyError` if there is no verdict. */
export function check(options: CheckOptions = {}): Promise<CheckResult> {
  return withProject(options, async (project, loaded) => {
    const { checks, advisoryDatabases } = options;
    const databases = advisoryDatabases?.map((path) => resolve(project.environment.cwd, path));
    const { diagnostics, stats } = await runChecks(project, loaded, { checks, advisoryDatabases: databases });
    const exitCode = exitCodeOf(stats);
    return {
      ok: exitCode === 0,
      exitCode,
      diagnostics: diagnostics.map(plainDiagnostic),
      graph: plainGraph(project.graph),
    };
  });
}
