import { groupBy } from "../../base/group-by.ts";
import { compareText } from "../../base/ordering.ts";
import type { DependencyKind } from "../../project/cargo/package.ts";
import type { Crate, Edge } from "../../project/graph/crate.ts";
import { type Enabler, enablersOf } from "../../project/graph/queries.ts";

const knownDependents = new WeakMap<Crate, readonly Enabler[]>();
const knownEnablers = new WeakMap<Crate, Map<string | undefined, readonly Enabler[]>>();

/**
 * Of several edges from one dependent, the kind that cargo-deny reports: that of the last edge with no features, or else
 * of the last one to ask for the last feature by name.
 */
function reportedKind(edges: readonly Edge[]): DependencyKind | undefined {
  const bare = edges.findLast(({ features }) => features.length === 0);
  if (bare) return bare.kind;
  const asked = edges.flatMap(({ features, forwardedFeatures }) => [...features, ...forwardedFeatures]);
  const last = asked.sort(compareText).at(-1) ?? "";
  if (edges[0]?.forwardedFeatures.includes(last)) return undefined;
  return edges.findLast(({ features }) => features.includes(last))?.kind;
}

export function reportedDependents({ crate }: Enabler): readonly Enabler[] {
  let dependents = knownDependents.get(crate);
  if (!dependents) {
    const edgesByDependent = groupBy(crate.dependents, ({ from }) => from);
    dependents = [...edgesByDependent].map(([from, edges]) => ({ crate: from, kind: reportedKind(edges) }));
    knownDependents.set(crate, dependents);
  }
  return dependents;
}

/** Crates in order, then features by name; features of one name by their crates, backwards. */
function inReportedOrder(a: Enabler, b: Enabler): number {
  const byCrate = compareText(a.crate.name, b.crate.name) || compareText(a.crate.version, b.crate.version);
  return compareText(a.feature ?? "", b.feature ?? "") || (a.feature === undefined ? byCrate : -byCrate);
}

export function reportedEnablers(node: Enabler): readonly Enabler[] {
  const known = knownEnablers.get(node.crate) ?? new Map<string | undefined, readonly Enabler[]>();
  const enablers = known.get(node.feature) ?? enablersOf(node).reverse().sort(inReportedOrder);
  knownEnablers.set(node.crate, known.set(node.feature, enablers));
  return enablers;
}
