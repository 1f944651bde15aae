import type { Diagnostic, Subject } from "../../policy/diagnostics/diagnostic.ts";
import type { Crate } from "../../project/graph/crate.ts";
import { directDependents, type Enabler, enablersOf } from "../../project/graph/queries.ts";

export interface TreeRow {
  readonly node: Enabler;
  readonly depth: number;
  readonly isLast: boolean;
  /** Its parents were listed further up. */
  readonly isRepeat: boolean;
}

/** What stands directly above a node that is `level` steps from the subject. */
export type Parents = (node: Enabler, level: number) => readonly Enabler[];

/** Features are nodes on the first `depth` levels; above those, only crates are. */
export function featuresUpTo(depth: number): Parents {
  return (node, level) => {
    if (level < depth) return enablersOf(node);
    if (node.feature === undefined) return directDependents(node.crate);
    return enablersOf(node).filter(({ feature }) => feature === undefined);
  };
}

/** Everything that leads to a subject, depth first, and at most `levels` steps up. */
export function inclusionTree({ crate, feature }: Subject, parentsOf: Parents, levels = Infinity): TreeRow[] {
  const rows: TreeRow[] = [];
  if (feature !== undefined) rows.push({ node: { crate }, depth: 0, isLast: true, isRepeat: false });
  const top = rows.length;
  const visited = new Map<string | undefined, Set<Crate>>();
  const pending: Omit<TreeRow, "isRepeat">[] = [{ node: { crate, feature }, depth: top, isLast: true }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, depth, isLast } = next;
    const crates = visited.get(node.feature) ?? new Set();
    const isRepeat = crates.has(node.crate);
    rows.push({ node, depth, isLast, isRepeat });
    if (isRepeat || depth - top >= levels) continue;
    visited.set(node.feature, crates.add(node.crate));
    const parents = parentsOf(node, depth - top);
    for (const [index, parent] of parents.toReversed().entries()) {
      pending.push({ node: parent, depth: depth + 1, isLast: index === 0 });
    }
  }
  return rows;
}

export function showsFeatures(diagnostic: Diagnostic): boolean {
  return diagnostic.showsFeatures ?? diagnostic.subjects?.some(({ feature }) => feature !== undefined) ?? false;
}
