import { CATALOGUE } from "../../checks/catalogue.ts";
import type { Policy } from "../../checks/policy.ts";
import { CHECK_NAMES, type PolicyOptions, runCheck, unreadAdvisorySources } from "../../checks/registry.ts";
import type { CheckName, Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { type ApplyOverrides, compileOverrides, type LevelOverrides } from "../../policy/diagnostics/overrides.ts";
import type { Project } from "../../project/graph/project.ts";
import type { Report } from "../../report/report.ts";
import type { LoadedPolicy } from "./load-policy.ts";
import { statsOf } from "./verdict.ts";

export interface RunOptions extends PolicyOptions {
  /** An empty list means all checks, though `vet` and `review` only if the policy has that table. */
  readonly checks?: readonly (CheckName | "all")[];
  /** Without a base, the review still looks for stale acceptances. */
  readonly prunes?: boolean;
  /** Reports the unused entries of extended files too, for a caller that asks every workspace which reads them. */
  readonly judgesSharedFiles?: boolean;
  readonly override?: ApplyOverrides | undefined;
}

export function overrideOf(overrides: LevelOverrides): ApplyOverrides | undefined {
  if (!overrides.allow && !overrides.warn && !overrides.deny) return undefined;
  return compileOverrides(overrides, [...CATALOGUE.map(({ name }) => name), "deprecated"]);
}

/** A change cannot escape the review by deleting the table. */
export function wantsReview(policy: Policy, { checks = [], earlierPolicy }: RunOptions): boolean {
  return checks.includes("review") || (wantsAll(checks) && (policy.review ?? earlierPolicy?.review) !== undefined);
}

export function wantsAll(checks: RunOptions["checks"] = []): boolean {
  return checks.length === 0 || checks.includes("all");
}

function selectChecks(policy: Policy, options: RunOptions): CheckName[] {
  const { checks = [], base, prunes } = options;
  return CHECK_NAMES.filter((name) => {
    if (checks.includes(name)) return true;
    if (name === "review") return (base !== undefined || prunes) && wantsReview(policy, options);
    return wantsAll(checks) && (name !== "vet" || policy.vet !== undefined);
  });
}

/** The checks overlap while they wait for the network, but their results always come in one order. */
export async function runChecks(project: Project, loaded: LoadedPolicy, options: RunOptions = {}): Promise<Report> {
  const checks = selectChecks(loaded.policy, options);
  const outcomes = await Promise.allSettled(checks.map((name) => runCheck(name, project, loaded.policy, options)));
  const found = outcomes.flatMap((outcome) => {
    if (outcome.status === "rejected") throw outcome.reason;
    return outcome.value;
  });
  // Another project may use the entries of a shared file that this one does not.
  const isOwn = ({ unusedEntry }: Diagnostic): boolean =>
    !unusedEntry || !loaded.sharedFiles.includes(unusedEntry.file);
  const kept = options.judgesSharedFiles ? found : found.filter(isOwn);
  const diagnostics = [...loaded.warnings, ...(options.override ? kept.map(options.override) : kept)];
  // With nothing to compare, the review has no verdict to show.
  const judged = checks.filter((name) => name !== "review" || options.base);
  const unreadSources = checks.includes("advisories") ? await unreadAdvisorySources(loaded.policy, options) : [];
  return { project, diagnostics, stats: statsOf(judged, diagnostics), unreadSources };
}
