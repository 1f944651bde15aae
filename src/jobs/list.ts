import type { BundledWork } from "../evidence/bundled/facts.ts";
import { findBundledWorks } from "../evidence/bundled/reader.ts";
import { includedCrates } from "../evidence/licenses/covered-crates.ts";
import type { CrateLicense } from "../evidence/licenses/gather.ts";
import { gatherLicenses } from "../evidence/licenses/gather.ts";
import type { Crate } from "../project/graph/crate.ts";
import { type JobContext, policyOf, projectOf } from "./check/context.ts";

export interface LicenseList {
  readonly licenses: readonly CrateLicense[];
  /** It is empty unless the policy or the caller asks for bundled licenses. */
  readonly bundled: ReadonlyMap<Crate, readonly BundledWork[]>;
}

export interface ListRequest {
  readonly threshold?: number | undefined;
  readonly bundled?: boolean | undefined;
}

/** Finds the license of each crate that the licenses check covers. The request overrides the policy. */
export async function listLicenses(context: JobContext, { threshold, bundled }: ListRequest): Promise<LicenseList> {
  const policy = await policyOf(context);
  const project = await projectOf(context, policy);
  const { clarify, confidenceThreshold } = policy.licenses;
  const rules = { clarify, confidenceThreshold: threshold ?? confidenceThreshold };
  const licenses = await gatherLicenses(project, includedCrates(project.graph, policy.licenses), rules);
  const showsBundled = bundled ?? policy.licenses.bundled !== "allow";
  return { licenses, bundled: showsBundled ? await findBundledWorks(project, licenses) : new Map() };
}
