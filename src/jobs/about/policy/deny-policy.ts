import type { Environment } from "../../../base/environment.ts";
import type { LicensesConfig } from "../../../checks/licenses/config.ts";
import { checkClarifications } from "../../../checks/licenses/gathering.ts";
import { permissionsUnder } from "../../../checks/licenses/permissions.ts";
import { findPrivateCrates, includedCrates } from "../../../evidence/licenses/covered-crates.ts";
import { gatherLicenses } from "../../../evidence/licenses/gather.ts";
import type { Project } from "../../../project/graph/project.ts";
import type { LoadedPolicy } from "../../check/load-policy.ts";
import { openProject } from "../../check/open-project.ts";
import type { AppliedPolicy, AttributionPolicy } from "./policy.ts";

/** The crates, licenses and verdicts of `deny check licenses`. The order of `allow` is the order of preference. */
export function denyPolicy(environment: Environment, { policy, warnings }: LoadedPolicy): AttributionPolicy {
  return {
    scan: { threshold: policy.licenses.confidenceThreshold, maxDepth: undefined },
    warnings,
    includesBundled: true,
    acceptRemedy: "add a license to licenses.allow in deny.toml, or to licenses.exceptions for one crate",
    openProject: (request) => openProject(environment, request, policy.graph),
    applyTo: (project, isStrict) => applyPolicy(project, policy.licenses, isStrict),
  };
}

async function applyPolicy(project: Project, config: LicensesConfig, isStrict: boolean): Promise<AppliedPolicy> {
  const included = includedCrates(project.graph, config);
  const privateCrates = await findPrivateCrates(project.store, included, config.private);
  const listed = included.filter((crate) => !privateCrates.has(crate));
  const licenses = await gatherLicenses(project, listed, config);
  const permissionsOf = await permissionsUnder(project, config);
  return {
    cratePolicies: licenses.map(({ crate, expression, field, applied }) => {
      const { allowances, exception } = permissionsOf(crate);
      const inWrittenOrder = config.allow.filter((entry) => allowances.includes(entry)).map(({ license }) => license);
      return {
        crate,
        accepted: [...inWrittenOrder, ...(exception?.allow ?? [])],
        expression: expression === field?.expression ? undefined : expression,
        isClarified: applied !== undefined,
        namedPaths: applied?.licenseFiles.map(({ path }) => path),
      };
    }),
    diagnostics: licenses
      .flatMap(checkClarifications)
      .map((diagnostic) => ({ ...diagnostic, severity: isStrict ? "error" : "warning" })),
  };
}
