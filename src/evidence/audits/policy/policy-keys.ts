import { groupBy } from "../../../base/group-by.ts";
import { isFromCratesIo, labelOf, type Node } from "../graph/node.ts";
import type { IdentifiedProblem } from "../problem.ts";
import { policyKey } from "../store/entries.ts";
import type { ByCrate, CratePolicy } from "../store/model.ts";

/** Reports policies that fit no package, or that do not say which version of a third-party crate they are about. */
export function policyKeyProblems(nodes: readonly Node[], policies: ByCrate<CratePolicy>): IdentifiedProblem[] {
  const named = groupBy(nodes, ({ name }) => name);
  return [...policies].flatMap(([name, list]) => {
    const versions = named.get(name) ?? [];
    const unused = list.filter(({ version }) => !versions.some((node) => !version || node.version === version));
    return [
      ...unused.map((policy) => unusedPolicy(name, policy, versions)),
      ...(versions.some(isFromCratesIo) ? versionsWithoutPolicy(list, versions) : []),
    ];
  });
}

function unusedPolicy(name: string, policy: CratePolicy, versions: readonly Node[]): IdentifiedProblem {
  return {
    message: `the policy for ${policyKey(name, policy)} fits no package of the workspace`,
    place: policy.place,
    details: [policyKey(name, policy)],
    notes: versions.length > 0 ? [`in use: ${versions.map(labelOf).join(", ")}`] : [],
    remedy: versions.length > 0 ? "change its version, or remove it" : "remove it",
  };
}

function versionsWithoutPolicy(policies: readonly CratePolicy[], versions: readonly Node[]): IdentifiedProblem[] {
  const cause = policies.find(({ version, dependencyCriteria }) => !version || dependencyCriteria.size > 0);
  if (!cause) return [];
  const why = cause.version
    ? "when one version of a crate from crates.io has `dependency-criteria`, every version needs a policy"
    : "a policy for a crate from crates.io must name its version";
  return versions
    .filter((node) => !policies.some(({ version }) => version === node.version))
    .map((node) => ({
      message: `${labelOf(node)} needs a policy of its own`,
      place: cause.place,
      notes: [why],
      remedy: `write [policy."${labelOf(node)}"] in config.toml`,
      node,
      details: [],
    }));
}
