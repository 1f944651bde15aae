import { placeBelow } from "../../base/place.ts";
import type { Criteria } from "../../evidence/audits/criteria.ts";
import { labelOf } from "../../evidence/audits/graph/node.ts";
import type { IdentifiedProblem } from "../../evidence/audits/problem.ts";
import { type Assessment, isUnvetted, type VetVerdict } from "../../evidence/audits/resolver/resolve.ts";
import { gapIn } from "../../evidence/audits/resolver/search.ts";
import { compareVetVersions, isGitVersion, type VetVersion } from "../../evidence/audits/version.ts";
import { stated } from "../../policy/diagnostics/identity.ts";

export function unvettedPackages({ assessments, criteria }: VetVerdict): IdentifiedProblem[] {
  return assessments.filter(isUnvetted).map((assessment) => {
    const { node, missing } = assessment;
    const from = nearestVetted(assessment, criteria);
    const review = from === undefined ? `inspect ${node.name}` : `diff ${node.name} ${from}`;
    return {
      message: `${labelOf(node)} is not vetted as ${criteria.namesOf(missing).join(" and ")}`,
      place: node.lockPlace && placeBelow(node.lockPlace, "name"),
      remedy: `review it with \`deny vet ${review} ${node.version}\`, then run \`deny vet certify\`; \`deny vet\` may find a smaller review, or an import`,
      node,
      details: [],
      facts: [
        // A local copy of a published crate is vetted by its version too.
        stated(["version", node.version], `the version to vet is ${node.version}`),
        ...criteria.members(missing).map(({ name }) => stated([name], `it is not vetted as ${name}`)),
      ],
    };
  });
}

/** Finds a good version to start a review from, without fetching any sources. */
function nearestVetted({ node, steps, missing }: Assessment, criteria: Criteria): VetVersion | undefined {
  const [first, ...others] = criteria.members(missing).map((each) => gapIn(steps, each, node.version).vetted);
  const vetted = [...(first ?? [])]
    .filter((version) => version && !isGitVersion(version) && others.every((set) => set.has(version)))
    .sort(compareVetVersions);
  return vetted.findLast((version) => compareVetVersions(version, node.version) < 0) ?? vetted[0];
}
