import type { Diagnostic, Subject } from "../../policy/diagnostics/diagnostic.ts";
import type { Crate } from "../../project/graph/crate.ts";
import { directDependents, type Enabler, enablersOf } from "../../project/graph/queries.ts";
import { type TreeRow, treeRows } from "../tree.ts";

/** Returns what stands directly above a node that is `level` steps from the subject. */
export type Parents = (node: Enabler, level: number) => readonly Enabler[];

/** Features are nodes on the first `depth` levels; above those, only crates are. */
export function featuresUpTo(depth: number): Parents {
  return (node, level) => {
    if (level < depth) return enablersOf(node);
    if (node.feature === undefined) return directDependents(node.crate);
    return enablersOf(node).filter(({ feature }) => feature === undefined);
  };
}

/** Lists everything that leads to a subject, depth first, and at most `levels` steps up. */
export function inclusionTree({ crate, feature }: Subject, parentsOf: Parents, levels = Infinity): TreeRow<Enabler>[] {
  // The tree of a feature starts at its crate, one row above it.
  const top = feature === undefined ? 0 : 1;
  const visited = new Map<string | undefined, Set<Crate>>();
  return treeRows<Enabler>({ crate }, (node, depth) => {
    if (depth < top) return [{ crate, feature }];
    const crates = visited.get(node.feature) ?? new Set();
    if (crates.has(node.crate)) return "repeat";
    if (depth - top >= levels) return [];
    visited.set(node.feature, crates.add(node.crate));
    return parentsOf(node, depth - top);
  });
}

export function showsFeatures(diagnostic: Diagnostic): boolean {
  return diagnostic.showsFeatures ?? diagnostic.subjects?.some(({ feature }) => feature !== undefined) ?? false;
}
