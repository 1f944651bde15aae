import { Failure } from "../../base/failure.ts";
import { Criteria } from "../../evidence/audits/criteria.ts";
import { conflictsFor } from "../../evidence/audits/resolver/conflicts.ts";
import { describeGrant, describeStep, describeViolation } from "../../evidence/audits/resolver/describe.ts";
import { findChain, gapIn } from "../../evidence/audits/resolver/search.ts";
import { stepsFor } from "../../evidence/audits/resolver/steps.ts";
import { compareVetVersions, type VetVersion } from "../../evidence/audits/version.ts";
import { didYouMean } from "../../policy/diagnostics/nearest.ts";
import type { AuditExplanation } from "../../report/vet/verdict.ts";
import type { VetProject } from "./project.ts";

export async function explainAudit(
  project: VetProject,
  name: string,
  version: VetVersion | undefined,
  criterionName: string,
): Promise<AuditExplanation[]> {
  const { allNodes } = project;
  const store = await project.current(await project.open());
  const criteria = new Criteria(store.audits.criteria);
  const criterion = criteria.named(criterionName);
  const conflicts = conflictsFor(store, criteria, name);
  if (conflicts.length > 0) {
    throw new Failure(`the entries for ${name} contradict each other`, {
      notes: conflicts.map(
        ({ grant, violation }) => `${describeGrant(grant)} conflicts with ${describeViolation(violation)}`,
      ),
      remedy: "remove or exclude the entry that is wrong",
    });
  }
  const versions = version ? [version] : allNodes.filter((node) => node.name === name).map((node) => node.version);
  if (versions.length === 0) {
    const names = allNodes.map((node) => node.name);
    throw new Failure(`the workspace does not use ${name}`, { remedy: didYouMean(name, names) ?? "name a version" });
  }
  const steps = stepsFor(store, criteria, name);
  return versions.map((each) => ({
    name,
    version: each,
    criterion: criterion.name,
    chain: findChain(steps, criterion, each, "settled")?.steps.map(describeStep) ?? null,
    vetted_versions: [...gapIn(steps, criterion, each).vetted]
      .filter((one) => one !== undefined)
      .sort(compareVetVersions),
  }));
}
