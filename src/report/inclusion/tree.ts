import type { Diagnostic, Subject } from "../../diagnostics/diagnostic.ts";
import type { Crate } from "../../graph/crate.ts";
import { directDependents, type Enabler, enablersOf } from "../../graph/queries.ts";

export interface TreeRow {
  readonly node: Enabler;
  readonly depth: number;
  readonly isLast: boolean;
  /** Its parents were listed further up. */
  readonly isRepeat: boolean;
}

const knownEnablers = new WeakMap<Crate, Map<string | undefined, Enabler[]>>();

function parentsOf(node: Enabler, withFeatures: boolean): readonly Enabler[] {
  const { crate, feature } = node;
  if (!withFeatures && feature === undefined) return directDependents(crate);
  const known = knownEnablers.get(crate) ?? new Map<string | undefined, Enabler[]>();
  const enablers = known.get(feature) ?? enablersOf(node);
  knownEnablers.set(crate, known.set(feature, enablers));
  return withFeatures ? enablers : enablers.filter((enabler) => enabler.feature === undefined);
}

/** Everything that leads to a subject, depth first. Features are nodes on the first `featureDepth` levels. */
export function inclusionTree({ crate, feature }: Subject, featureDepth: number, deepest = Infinity): TreeRow[] {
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
    if (isRepeat || depth >= deepest) continue;
    visited.set(node.feature, crates.add(node.crate));
    const parents = parentsOf(node, depth - top < featureDepth);
    for (const [index, parent] of parents.toReversed().entries()) {
      pending.push({ node: parent, depth: depth + 1, isLast: index === 0 });
    }
  }
  return rows;
}

export function showsFeatures(diagnostic: Diagnostic): boolean {
  return diagnostic.showsFeatures ?? diagnostic.subjects?.some(({ feature }) => feature !== undefined) ?? false;
}
