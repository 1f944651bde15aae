import { isFromCratesIo, labelOf, type Node } from "../graph/node.ts";
import type { IdentifiedProblem } from "../problem.ts";
import { auditsFilesOf } from "../resolver/steps.ts";
import { policyFor } from "../store/entries.ts";
import type { Store } from "../store/model.ts";

/**
 * Lists the packages from other sources whose policy does not say whether they are copies of a crate from crates.io.
 */
function undecidedPackages(nodes: readonly Node[], { config }: Store): Node[] {
  return nodes.filter(
    (node) =>
      !isFromCratesIo(node) && policyFor(config.policies, node.name, node.version)?.auditAsCratesIo === undefined,
  );
}

export function isNamedInStore(store: Store, name: string): boolean {
  const sections = auditsFilesOf(store).flatMap(([, file]) => [file.audits, file.wildcardAudits, file.trusted]);
  return store.config.exemptions.has(name) || sections.some((section) => section.has(name));
}

/** Lists the undecided packages that are known to be such copies without asking crates.io. */
export function evidentStandIns(nodes: readonly Node[], store: Store): IdentifiedProblem[] {
  return undecidedPackages(nodes, store)
    .filter((node) => node.override || isNamedInStore(store, node.name))
    .map((node) => undecidedProblem(node, "the store has entries under its name"));
}

export function undecidedProblem(node: Node, evidence: string): IdentifiedProblem {
  return {
    message: node.override
      ? `${labelOf(node)} takes the place of the crate from crates.io, and is not vetted`
      : `${labelOf(node)} is not from crates.io and is not vetted, but ${evidence}`,
    place: node.override ?? node.package.manifest?.placeOf("name"),
    remedy:
      "set `audit-as-crates-io` in its policy, to true if it needs audits or false if it is your own code; " +
      "`deny vet regenerate audit-as-crates-io` does that",
    node,
    details: [],
  };
}
