import { resolve } from "node:path";
import { auditCompatibleReports } from "../../checks/advisories/audit-output.ts";
import type { CheckOptions } from "../../checks/check.ts";
import { writeDotGraphs } from "../../report/dot.ts";
import { jsonLine } from "../../report/json/text.ts";
import type { Output, ReportOptions } from "../../report/report.ts";
import { writeReport } from "../../report/write.ts";
import type { CheckOutcome } from "./check.ts";

export interface OutputOptions extends ReportOptions {
  /** The graphs of duplicates go below this directory. */
  readonly graph?: string;
  readonly auditCompatibleOutput?: boolean;
}

/** Writes the report of a check, after the other outputs that the options ask for. */
export async function writeOutputs(
  { report, policy }: CheckOutcome,
  output: Output,
  options: OutputOptions & CheckOptions,
): Promise<void> {
  const { project, stats } = report;
  const { graph, auditCompatibleOutput, featureDepth = policy.output.featureDepth } = options;
  if (graph !== undefined) writeDotGraphs(report, resolve(project.environment.cwd, graph), policy.bans.highlight);
  if (auditCompatibleOutput && output.format === "json" && stats.some(({ check }) => check === "advisories")) {
    const reports = await auditCompatibleReports(project, policy.advisories, { ...options, disableFetch: true });
    for (const each of reports) output.stdout.write(jsonLine(each));
  }
  await writeReport(report, output, { ...options, featureDepth });
}
