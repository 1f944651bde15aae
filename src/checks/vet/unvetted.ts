import type { Criteria } from "../../vet/criteria.ts";
import { dependentsIn, labelOf, type Node } from "../../vet/graph/node.ts";
import { sortedNames } from "../../vet/order.ts";
import type { Problem } from "../../vet/problem.ts";
import { gapIn } from "../../vet/resolver/gap.ts";
import { type Assessment, isUnvetted, type Verdict } from "../../vet/resolver/resolve.ts";
import { shortList } from "../../vet/short-list.ts";
import { compareVetVersions, isGitVersion, type VetVersion } from "../../vet/version.ts";

export function unvettedPackages({ assessments, criteria }: Verdict, nodes: readonly Node[]): Problem[] {
  const unvetted = assessments.filter(isUnvetted);
  const dependents = dependentsIn(unvetted.length > 0 ? nodes : []);
  return unvetted.map((assessment) => {
    const { node, missing } = assessment;
    const from = nearestVetted(assessment, criteria);
    const review = from === undefined ? `inspect ${node.name}` : `diff ${node.name} ${from}`;
    return {
      message: `${labelOf(node)} is not vetted as ${criteria.namesOf(missing).join(" and ")}`,
      place: node.lockPlace,
      notes: [
        `used by ${shortList(sortedNames((dependents.get(node) ?? []).map(({ name }) => name)), 80) || "no package"}`,
      ],
      remedy: `review it with \`deny vet ${review} ${node.version}\`, then run \`deny vet certify\`; \`deny vet\` may find a smaller review, or an import`,
      node,
    };
  });
}

/** A good place to start from, found without fetching any sources. */
function nearestVetted({ node, steps, missing }: Assessment, criteria: Criteria): VetVersion | undefined {
  const [first, ...others] = criteria.members(missing).map((each) => gapIn(steps, each, node.version).vetted);
  const vetted = [...(first ?? [])]
    .filter((version) => version && !isGitVersion(version) && others.every((set) => set.has(version)))
    .sort(compareVetVersions);
  return vetted.findLast((version) => compareVetVersions(version, node.version) < 0) ?? vetted[0];
}
