import { dependentsIn, labelOf, type Node } from "../../evidence/audits/graph/node.ts";
import { sortedNames } from "../../evidence/audits/order.ts";
import type { IdentifiedProblem } from "../../evidence/audits/problem.ts";
import { shortList } from "../../evidence/audits/short-list.ts";
import type { RuleFinding } from "../../policy/diagnostics/diagnostic.ts";
import { aboutCrate, aboutEntry, aboutUse, stated } from "../../policy/diagnostics/identity.ts";
import { labelAt } from "../../policy/diagnostics/labels.ts";
import type { CrateGraph } from "../../project/graph/crate.ts";

/** Ties problems to the crates of the run's graph, which may be narrower than the one that is vetted. */
export function findingMaker(graph: CrateGraph, nodes: readonly Node[]): (problem: IdentifiedProblem) => RuleFinding {
  let dependents: ReadonlyMap<Node, readonly Node[]> | undefined;
  return ({ message, place, related, notes = [], remedy, node, details, facts = [] }) => {
    const labels = [...labelAt(place, ""), ...(related ? [related] : [])];
    if (!node) return { message, identity: aboutEntry(undefined, { details, facts }), labels, notes, remedy };
    const { version, source } = node.package;
    const crate = graph.named(node.name).find((each) => each.version === version && each.source.id === source.id);
    if (crate)
      return { message, identity: aboutUse(crate, { details, facts }), labels, notes, remedy, subjects: [{ crate }] };
    dependents ??= dependentsIn(nodes);
    const names = sortedNames((dependents.get(node) ?? []).map(({ name }) => name));
    const users = shortList(names, 80);
    const uses = names.map((name) => stated(["dependent", name], `'${name}' depends on it`));
    const identity = aboutCrate(node.package, { details: [labelOf(node), ...details], facts: [...facts, ...uses] });
    const scope = "the other checks do not see this crate, but vetting covers every member, feature and platform";
    return { message, identity, labels, notes: [...notes, ...(users ? [`used by ${users}`] : []), scope], remedy };
  };
}
