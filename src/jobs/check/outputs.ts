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
  outcome: CheckOutcome,
  output: Output,
  options: OutputOptions & CheckOptions,
): Promise<void> {
  const { report, policy, parts = [outcome] } = outcome;
  const { graph, auditCompatibleOutput, featureDepth = policy.output.featureDepth } = options;
  if (graph !== undefined)
    writeDotGraphs(report, resolve(report.project.environment.cwd, graph), policy.bans.highlight);
  if (auditCompatibleOutput && output.format === "json" && report.stats.some(({ check }) => check === "advisories")) {
    for (const part of parts) {
      const reports = await auditCompatibleReports(part.report.project, part.policy.advisories, {
        ...options,
        disableFetch: true,
      });
      for (const each of reports) output.stdout.write(jsonLine(each));
    }
  }
  await writeReport(report, output, { ...options, featureDepth });
}
