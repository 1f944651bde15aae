import { isFromCratesIo, labelOf, type Node } from "../graph/node.ts";
import type { IdentifiedProblem } from "../problem.ts";
import { auditsFilesOf } from "../resolver/steps.ts";
import { policyFor } from "../store/entries.ts";
import type { Store } from "../store/model.ts";

export function isNamedInStore(store: Store, name: string): boolean {
  const sections = auditsFilesOf(store).flatMap(([, file]) => [file.audits, file.wildcardAudits, file.trusted]);
  return store.config.exemptions.has(name) || sections.some((section) => section.has(name));
}

/** Lists the packages that are plainly copies of a crate from crates.io, and whose policy does not say so or deny it. */
export function evidentStandIns(nodes: readonly Node[], store: Store): IdentifiedProblem[] {
  return nodes
    .filter((node) => !isFromCratesIo(node))
    .filter(({ name, version }) => policyFor(store.config.policies, name, version)?.auditAsCratesIo === undefined)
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
