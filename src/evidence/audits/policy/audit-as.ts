import { isFromCratesIo, labelOf, type Node } from "../graph/node.ts";
import type { Problem } from "../problem.ts";
import type { CratesIo, CratesIoMatch } from "../remote/crates-io.ts";
import { mapEntries, policyFor, policyKey } from "../store/entries.ts";
import type { ByCrate, CratePolicy, Store } from "../store/model.ts";
import { isNamedInStore, undecidedProblem } from "./stand-ins.ts";

/** This package is not from crates.io, and its `audit-as-crates-io` is missing or wrong. */
interface AuditAsMismatch {
  readonly node: Node;
  readonly policy: CratePolicy | undefined;
  readonly likeness: CratesIoMatch;
}

/** `cratesIo` is absent when offline. */
export async function auditAsProblems(
  nodes: readonly Node[],
  store: Store,
  cratesIo: CratesIo | undefined,
): Promise<Problem[]> {
  const needless = [...store.config.policies].flatMap(([name, list]) =>
    list
      .filter((policy) => isNeedless(name, policy, nodes))
      .map((policy) => ({
        message: `the policy for ${policyKey(name, policy)} sets \`audit-as-crates-io\`, but fits no package from outside crates.io`,
        place: policy.place,
        remedy: "remove the key; `deny vet regenerate audit-as-crates-io` does that",
      })),
  );
  return [...needless, ...(await findMismatches(nodes, store, cratesIo)).map(describe)];
}

export async function withAuditAsSettled(
  nodes: readonly Node[],
  store: Store,
  cratesIo: CratesIo | undefined,
): Promise<Store> {
  const policies = mapEntries(store.config.policies, (list, name) =>
    list.map((policy) => (isNeedless(name, policy, nodes) ? { ...policy, auditAsCratesIo: undefined } : policy)),
  );
  const mismatches = await findMismatches(nodes, store, cratesIo, (node) => node.override !== undefined);
  for (const { node, policy, likeness } of mismatches) {
    const isCopy = likeness === "same" || (node.override !== undefined && likeness !== "absent");
    const auditAsCratesIo = policy?.auditAsCratesIo === undefined && isCopy;
    const list = policiesToEdit(node, nodes, policies);
    policies.set(
      node.name,
      list.map((each) => (fits(each, node) ? { ...each, auditAsCratesIo } : each)),
    );
  }
  return { ...store, config: { ...store.config, policies } };
}

async function findMismatches(
  nodes: readonly Node[],
  store: Store,
  cratesIo: CratesIo | undefined,
  alsoAsks: (node: Node) => boolean = (): boolean => false,
): Promise<AuditAsMismatch[]> {
  const judge = async (node: Node): Promise<AuditAsMismatch[]> => {
    const policy = policyFor(store.config.policies, node.name, node.version);
    const isNamed = isNamedInStore(store, node.name);
    if (policy?.auditAsCratesIo === false || (policy?.auditAsCratesIo && isNamed)) return [];
    const likeness = (await cratesIo?.likenessOf(node.package)) ?? "unknown";
    const isWrong = policy?.auditAsCratesIo
      ? likeness === "absent" || likeness === "different"
      : isNamed || likeness === "same" || alsoAsks(node);
    return isWrong ? [{ node, policy, likeness }] : [];
  };
  return (await Promise.all(nodes.filter((node) => !isFromCratesIo(node)).map(judge))).flat();
}

function describe({ node, policy, likeness }: AuditAsMismatch): Problem {
  if (!policy?.auditAsCratesIo) {
    const evidence = "a crate there has its name and its description or repository";
    return undecidedProblem(node, likeness === "same" ? evidence : "the store has entries under its name");
  }
  return {
    message: `${labelOf(node)} is to be audited as a crate from crates.io, but no crate there is like it`,
    place: policy.place,
    notes: ["the name must agree, and the description or the repository"],
    remedy: "set `audit-as-crates-io = false`",
    node,
  };
}

function isNeedless(name: string, policy: CratePolicy, nodes: readonly Node[]): boolean {
  if (policy.auditAsCratesIo === undefined) return false;
  return !nodes.some((node) => node.name === name && !isFromCratesIo(node) && fits(policy, node));
}

function fits({ version }: CratePolicy, node: Node): boolean {
  return version === undefined || version === node.version;
}

/**
 * Makes sure that one of the crate's policies fits `node`. If a package of the same name is from crates.io, each
 * version gets its own.
 */
function policiesToEdit(node: Node, nodes: readonly Node[], policies: ByCrate<CratePolicy>): CratePolicy[] {
  const existing = policies.get(node.name) ?? [];
  const versioned = existing.filter(({ version }) => version !== undefined);
  const general = existing.find(({ version }) => version === undefined) ?? { dependencyCriteria: new Map() };
  const namesakes = nodes.filter(({ name }) => name === node.name);
  if (versioned.length === 0 && !namesakes.some(isFromCratesIo)) return [general];
  const wanted = new Set((namesakes.some(isFromCratesIo) ? namesakes : [node]).map(({ version }) => version));
  const added = [...wanted].filter((version) => !versioned.some((policy) => policy.version === version));
  return [...versioned, ...added.map((version) => ({ ...general, version }))];
}
