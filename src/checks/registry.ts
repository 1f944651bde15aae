import { readConfig } from "../config/read.ts";
import type { CheckName, Diagnostic } from "../diagnostics/diagnostic.ts";
import type { Project } from "../graph/project.ts";
import type { CheckOptions } from "./check.ts";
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
  switch (name) {
    case "advisories":
      return (await import("./advisories/check.ts")).checkAdvisories(project, policy.advisories, options);
    case "bans":
      return (await import("./bans/check.ts")).checkBans(project, policy.bans, options);
    case "licenses":
      return (await import("./licenses/check.ts")).checkLicenses(project, policy.licenses, options);
    case "sources":
      return (await import("./sources/check.ts")).checkSources(project, policy.sources);
    case "vet":
      return (await import("./vet/check.ts")).checkVet(project, policy.vet ?? readConfig(vetSection).value);
  }
}
