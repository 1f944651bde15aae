import { readConfig } from "../policy/config/read.ts";
import type { CheckName, Diagnostic } from "../policy/diagnostics/diagnostic.ts";
import type { Project } from "../project/graph/project.ts";
import type { Check, CheckOptions } from "./check.ts";
import type { Policy } from "./policy.ts";
import { vetSection } from "./vet/config.ts";

export const CHECK_NAMES: readonly CheckName[] = ["advisories", "bans", "licenses", "sources", "vet"];

/** A check's code is loaded only when it runs. */
export async function runCheck(
  name: CheckName,
  project: Project,
  policy: Policy,
  options: CheckOptions,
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
  }
}
