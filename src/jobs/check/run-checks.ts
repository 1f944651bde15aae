import { CATALOGUE } from "../../checks/catalogue.ts";
import type { CheckOptions } from "../../checks/check.ts";
import type { Policy } from "../../checks/policy.ts";
import { CHECK_NAMES, runCheck } from "../../checks/registry.ts";
import type { CheckName, Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { type ApplyOverrides, compileOverrides, type LevelOverrides } from "../../policy/diagnostics/overrides.ts";
import type { Project } from "../../project/graph/project.ts";
import type { Report } from "../../report/report.ts";
import type { LoadedPolicy } from "./load-policy.ts";
import { statsOf } from "./verdict.ts";

export interface RunOptions extends CheckOptions {
  /** An empty list means all checks, though `vet` only if the policy has that table. */
  readonly checks?: readonly (CheckName | "all")[];
  readonly override?: ApplyOverrides | undefined;
}

export function overrideOf(overrides: LevelOverrides): ApplyOverrides | undefined {
  if (!overrides.allow && !overrides.warn && !overrides.deny) return undefined;
  return compileOverrides(overrides, [...CATALOGUE.map(({ name }) => name), "deprecated"]);
}

function selectChecks(policy: Policy, asked: RunOptions["checks"] = []): CheckName[] {
  const wantsAll = asked.length === 0 || asked.includes("all");
  return CHECK_NAMES.filter(
    (name) => asked.includes(name) || (wantsAll && (name !== "vet" || policy.vet !== undefined)),
  );
}

/** The checks overlap while they wait for the network, but their results always come in one order. */
export async function runChecks(project: Project, loaded: LoadedPolicy, options: RunOptions = {}): Promise<Report> {
  const checks = selectChecks(loaded.policy, options.checks);
  const outcomes = await Promise.allSettled(checks.map((name) => runCheck(name, project, loaded.policy, options)));
  const found = outcomes.flatMap((outcome) => {
    if (outcome.status === "rejected") throw outcome.reason;
    return outcome.value;
  });
  // Another project may use the entries of a shared file that this one does not.
  const isOwn = ({ unusedEntry }: Diagnostic): boolean =>
    !unusedEntry || !loaded.sharedFiles.includes(unusedEntry.file);
  const kept = found.filter(isOwn);
  const diagnostics = [...loaded.warnings, ...(options.override ? kept.map(options.override) : kept)];
  return { project, diagnostics, stats: statsOf(checks, diagnostics) };
}
