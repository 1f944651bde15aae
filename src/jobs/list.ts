import { includedCrates } from "../evidence/licenses/covered-crates.ts";
import type { CrateLicense } from "../evidence/licenses/gather.ts";
import { gatherLicenses } from "../evidence/licenses/gather.ts";
import { type JobContext, policyOf, projectOf } from "./check/context.ts";

/** Finds the license of each crate that the licenses check covers. `threshold` replaces the policy's. */
export async function listLicenses(context: JobContext, threshold?: number): Promise<CrateLicense[]> {
  const policy = await policyOf(context);
  const project = await projectOf(context, policy);
  const { clarify, confidenceThreshold } = policy.licenses;
  const rules = { clarify, confidenceThreshold: threshold ?? confidenceThreshold };
  return gatherLicenses(project, includedCrates(project.graph, policy.licenses), rules);
}
