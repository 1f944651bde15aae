import { readConfig } from "../policy/config/read.ts";
import type { CheckName, Diagnostic } from "../policy/diagnostics/diagnostic.ts";
import type { Project } from "../project/graph/project.ts";
import type { Check, CheckOptions } from "./check.ts";
import type { Policy } from "./policy.ts";
import { type ReviewPolicy, reviewSection } from "./review/config.ts";
import { vetSection } from "./vet/config.ts";

export const CHECK_NAMES: readonly CheckName[] = ["advisories", "bans", "licenses", "sources", "vet", "review"];

export interface PolicyOptions extends CheckOptions {
  /** This is the policy of the base, if it may differ from today's. */
  readonly earlierPolicy?: Pick<Policy, "review"> | undefined;
}

/** A check's code is loaded only when it runs. */
export async function runCheck(
  name: CheckName,
  project: Project,
  policy: Policy,
  options: PolicyOptions,
): Promise<Diagnostic[]> {
  const run = <Config>(check: Check<Config>, config: Config): Promise<Diagnostic[]> => check(project, config, options);
  switch (name) {
    case "advisories":
      return run((await import("./advisories/check.ts")).checkAdvisories, policy.advisories);
    case "bans":
      return run((await import("./bans/check.ts")).checkBans, policy.bans);
    case "licenses":
      return run((await import("./licenses/check.ts")).checkLicenses, policy.licenses);
    case "sources":
      return run((await import("./sources/check.ts")).checkSources, policy.sources);
    case "vet":
      return run((await import("./vet/check.ts")).checkVet, policy.vet ?? readConfig(vetSection).value);
    case "review":
      return run((await import("./review/check.ts")).checkReview, reviewPolicyOf(policy, options.earlierPolicy));
  }
}

export async function unreadAdvisorySources(policy: Policy, options: CheckOptions): Promise<string[]> {
  return (await import("./advisories/databases.ts")).unreadSourcesOf(policy.advisories, options);
}

export function reviewPolicyOf({ review, vet }: Policy, earlier: PolicyOptions["earlierPolicy"]): ReviewPolicy {
  const { value: defaults } = readConfig(reviewSection);
  return {
    config: review ?? defaults,
    earlierConfig: earlier && (earlier.review ?? defaults),
    storePath: vet?.storePath,
  };
}
