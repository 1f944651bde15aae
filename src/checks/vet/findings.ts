import type { Finding } from "../../diagnostics/diagnostic.ts";
import { labelAt } from "../../diagnostics/label-at.ts";
import type { CrateGraph } from "../../graph/crate.ts";
import { dependentsIn, type Node } from "../../vet/graph/node.ts";
import { sortedNames } from "../../vet/order.ts";
import type { Problem } from "../../vet/problem.ts";
import { shortList } from "../../vet/short-list.ts";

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
