import { dependentsIn, type Node } from "../../evidence/audits/graph/node.ts";
import { sortedNames } from "../../evidence/audits/order.ts";
import type { Problem } from "../../evidence/audits/problem.ts";
import { shortList } from "../../evidence/audits/short-list.ts";
import type { Finding } from "../../policy/diagnostics/diagnostic.ts";
import { labelAt } from "../../policy/diagnostics/label-at.ts";
import type { CrateGraph } from "../../project/graph/crate.ts";

/** Ties problems to the crates of the run's graph, which may be narrower than the one that is vetted. */
export function findingMaker(graph: CrateGraph, nodes: readonly Node[]): (problem: Problem) => Finding {
  let dependents: ReadonlyMap<Node, readonly Node[]> | undefined;
  return ({ message, place, related, notes = [], remedy, node }) => {
    const labels = [...labelAt(place, ""), ...(related ? [related] : [])];
    if (!node) return { message, labels, notes, remedy };
    const { version, source } = node.package;
    const crate = graph.named(node.name).find((each) => each.version === version && each.source.id === source.id);
    if (crate) return { message, labels, notes, remedy, subjects: [{ crate }] };
    dependents ??= dependentsIn(nodes);
    const users = shortList(sortedNames((dependents.get(node) ?? []).map(({ name }) => name)), 80);
    const scope = "the other checks do not see this crate, but vetting covers every member, feature and platform";
    return { message, labels, notes: [...notes, ...(users ? [`used by ${users}`] : []), scope], remedy };
  };
}
