import { join } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { readTextFileIfPresent } from "../../../base/files/read.ts";
import { shortList } from "../../../evidence/audits/short-list.ts";
import { configuredStore, FILE_NAMES } from "../../../evidence/audits/store/open.ts";
import type { Diagnostic } from "../../../policy/diagnostics/diagnostic.ts";
import type { Report } from "../../../report/report.ts";
import type { LoadedPolicy, PolicyRequest } from "../load-policy.ts";
import { keyOf, markOld } from "./mark-old.ts";
import { isSamePolicy } from "./review-base.ts";
import type { Revision } from "./revision.ts";

/** Tells whether a file of today's policy may have differed at the revision. One outside the repository has no history. */
export async function mayHaveChanged(
  today: Report,
  loaded: LoadedPolicy,
  revision: Revision,
  request: PolicyRequest,
): Promise<boolean> {
  const store = storeOf(today, loaded);
  const exemptions = store === undefined ? undefined : readTextFileIfPresent(join(store, FILE_NAMES.config));
  const sharedFiles = [...loaded.sharedFiles, ...(exemptions ? [exemptions] : [])];
  try {
    return !(await isSamePolicy(revision, request, { ...loaded, sharedFiles }));
  } catch (error) {
    if (error instanceof Failure) return true;
    throw error;
  }
}

/** Gives the directory of the vet store, if the run has checked one. */
export function storeOf({ project, stats }: Report, { policy }: LoadedPolicy): string | undefined {
  return stats.some(({ check }) => check === "vet")
    ? configuredStore(project.workspace, policy.vet?.storePath)
    : undefined;
}

/** Lists the new errors about crates that the earlier policy finds in today's tree, and today's policy does not. */
export function letThrough(today: Report, underEarlierPolicy: Report, earlier: Report): Diagnostic[] {
  const isError = ({ severity, subjects = [] }: Diagnostic): boolean => severity === "error" && subjects.length > 0;
  const withCrates = (each: Diagnostic): string => `${keyOf(each)} ${each.subjects?.map(({ crate }) => crate.version)}`;
  const refused = new Set(today.diagnostics.filter(isError).map(withCrates));
  return markOld(underEarlierPolicy, earlier).filter(
    (each) => isError(each) && !each.isOld && !each.couldNotCheck && !refused.has(withCrates(each)),
  );
}

export function describeLoosening(findings: readonly Diagnostic[], revision: string): string {
  const names = findings.map(
    ({ code, advisory, subjects }) => `${advisory?.id ?? code} in ${subjects?.[0]?.crate.name}`,
  );
  return `this change loosens the policy, which at '${revision}' would refuse what it adds: ${shortList([...new Set(names)], 200)}`;
}
