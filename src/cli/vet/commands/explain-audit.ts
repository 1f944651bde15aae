import { Failure } from "../../../base/failure.ts";
import { Criteria, type Criterion } from "../../../evidence/audits/criteria.ts";
import { conflictsFor } from "../../../evidence/audits/resolver/conflicts.ts";
import { describeGrant, describeStep, describeViolation } from "../../../evidence/audits/resolver/describe.ts";
import { gapIn } from "../../../evidence/audits/resolver/gap.ts";
import { findChain } from "../../../evidence/audits/resolver/search.ts";
import { type Step, stepsFor } from "../../../evidence/audits/resolver/steps.ts";
import { compareVetVersions, type VetVersion } from "../../../evidence/audits/version.ts";
import { didYouMean } from "../../../policy/diagnostics/nearest.ts";
import { safeLine } from "../../../report/terminal/safe-text.ts";
import type { Session } from "../session.ts";

export async function explainAudit(
  session: Session,
  name: string,
  version: VetVersion | undefined,
  criterionName: string,
): Promise<void> {
  const { console, allNodes } = session;
  const store = await session.current(await session.open());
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
    const remedy =
      didYouMean(
        name,
        allNodes.map((node) => node.name),
      ) ?? "name a version";
    throw new Failure(`the workspace does not use ${name}`, { remedy });
  }
  const steps = stepsFor(store, criteria, name);
  const explanations = versions.map((each) => ({ name, ...explain(steps, criterion, each) }));
  if (console.wantsJson) return console.print(JSON.stringify(explanations, null, 2));
  for (const { version, chain, vetted_versions: vetted } of explanations) {
    const lines = chain
      ? [`${name} ${version} is ${criterion.name}, by`, ...chain.map((step, index) => `  ${index + 1}. ${step}`)]
      : [
          `${name} ${version} is not vetted as ${criterion.name}`,
          `  versions that are: ${vetted.join(", ") || "none"}`,
        ];
    console.print(...lines.map(safeLine));
  }
}

interface Explanation {
  readonly version: VetVersion;
  readonly criterion: string;
  readonly chain: readonly string[] | null;
  readonly vetted_versions: readonly VetVersion[];
}

function explain(steps: readonly Step[], criterion: Criterion, version: VetVersion): Explanation {
  const vetted = [...gapIn(steps, criterion, version).vetted].filter((each) => each !== undefined);
  return {
    version,
    criterion: criterion.name,
    chain: findChain(steps, criterion, version, "settled")?.steps.map(describeStep) ?? null,
    vetted_versions: vetted.sort(compareVetVersions),
  };
}
