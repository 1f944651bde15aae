import { groupBy } from "../../base/group-by.ts";
import { getOrInsert } from "../../base/memoize.ts";
import { compareText } from "../../base/ordering.ts";
import type { Subject } from "../../policy/diagnostics/diagnostic.ts";
import type { DependencyKind } from "../../project/cargo/package.ts";
import type { Crate, Edge } from "../../project/graph/crate.ts";
import { type Enabler, enablersOf } from "../../project/graph/queries.ts";
import { inclusionTree } from "../inclusion/tree.ts";

function nodeJson({ crate, feature, kind }: Enabler): string {
  const name = JSON.stringify(crate.name);
  if (feature !== undefined) return `"Feature":{"crate_name":${name},"name":${JSON.stringify(feature)}}`;
  const kindField = kind === "dev" || kind === "build" ? `"kind":"${kind}",` : "";
  return `"Krate":{${kindField}"name":${name},"version":"${crate.version}"}`;
}

/** The text is put together here, because `JSON.stringify` overflows the stack on a long chain of dependents. */
export function graphJson(subject: Subject, showsFeatures: boolean): string {
  const rows = inclusionTree(subject, showsFeatures ? reportedEnablers : reportedDependents);
  const parts = rows.map(({ node, depth, isRepeat }, index) => {
    const opening = `{${nodeJson(node)}${isRepeat ? ',"repeat":true' : ""}`;
    const nextDepth = rows[index + 1]?.depth ?? 0;
    if (nextDepth > depth) return `${opening},"parents":[`;
    return `${opening}}${"]}".repeat(depth - nextDepth)}${nextDepth > 0 ? "," : ""}`;
  });
  return parts.join("");
}

const knownDependents = new WeakMap<Crate, readonly Enabler[]>();
const knownEnablers = new WeakMap<Crate, Map<string | undefined, readonly Enabler[]>>();

/**
 * Of several edges from one dependent, cargo-deny reports the kind of the last edge with no features, or else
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

function reportedDependents({ crate }: Enabler): readonly Enabler[] {
  return getOrInsert(knownDependents, crate, () => {
    const edgesByDependent = groupBy(crate.dependents, ({ from }) => from);
    return [...edgesByDependent].map(([from, edges]) => ({ crate: from, kind: reportedKind(edges) }));
  });
}

/** Orders crates first, then features by name. Features of one name go by their crates, backwards. */
function inReportedOrder(a: Enabler, b: Enabler): number {
  const byCrate = compareText(a.crate.name, b.crate.name) || compareText(a.crate.version, b.crate.version);
  return compareText(a.feature ?? "", b.feature ?? "") || (a.feature === undefined ? byCrate : -byCrate);
}

function reportedEnablers(node: Enabler): readonly Enabler[] {
  const known = getOrInsert(knownEnablers, node.crate, () => new Map());
  return getOrInsert(known, node.feature, () => enablersOf(node).reverse().sort(inReportedOrder));
}
