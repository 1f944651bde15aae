import { Failure } from "../../../base/failure.ts";
import { type Criteria, type CriteriaSet, NO_CRITERIA, SAFE_TO_DEPLOY, SAFE_TO_RUN } from "../criteria.ts";
import { labelOf, type Node, nonDevDependencies } from "../graph/node.ts";
import { policyFor } from "../store/entries.ts";
import type { ByCrate, CratePolicy } from "../store/model.ts";

/** Each package must meet all that its dependents ask, unless its own policy says otherwise. */
export function requirementsOf(
  nodes: readonly Node[],
  policies: ByCrate<CratePolicy>,
  criteria: Criteria,
): ReadonlyMap<Node, CriteriaSet> {
  const required = new Map<Node, CriteriaSet>();
  const requiredOf = (node: Node): CriteriaSet => required.get(node) ?? NO_CRITERIA;
  const passOn = (policy: CratePolicy | undefined, dependencies: readonly Node[], inherited: CriteriaSet): void => {
    for (const dependency of dependencies) {
      const special = policy?.dependencyCriteria.get(dependency.name);
      required.set(dependency, requiredOf(dependency) | (special ? criteria.setOf(special) : inherited));
    }
  };

  for (const node of nodes.filter(({ dev }) => dev.length > 0)) {
    const policy = policyFor(policies, node.name, node.version);
    passOn(policy, node.dev, criteria.setOf(policy?.devCriteria ?? [SAFE_TO_RUN]));
  }
  for (const node of dependentsFirst(nodes)) {
    const policy = policyFor(policies, node.name, node.version);
    const inherited = requiredOf(node) | criteria.setOf(node.isRoot ? [SAFE_TO_DEPLOY] : []);
    const own = policy?.criteria ? criteria.setOf(policy.criteria) : inherited;
    required.set(node, own);
    passOn(policy, nonDevDependencies(node), own);
  }
  return required;
}

function dependentsFirst(nodes: readonly Node[]): Node[] {
  const waitingFor = new Map<Node, number>();
  for (const next of nodes.flatMap(nonDevDependencies)) waitingFor.set(next, (waitingFor.get(next) ?? 0) + 1);
  const order = nodes.filter((node) => !waitingFor.has(node));
  for (const node of order) {
    for (const next of nonDevDependencies(node)) {
      const left = (waitingFor.get(next) ?? 0) - 1;
      waitingFor.set(next, left);
      if (left === 0) order.push(next);
    }
  }
  const stuck = nodes.find((node) => waitingFor.get(node));
  if (!stuck) return order;
  throw new Failure(`a cycle of dependencies leads to ${labelOf(stuck)}, which Cargo would refuse too`, {
    place: stuck.lockPlace,
    remedy: "make one of them a dev-dependency",
  });
}
