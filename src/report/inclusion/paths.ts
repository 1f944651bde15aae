import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { type Crate, type DependencyPath, extended, type Hop } from "../../project/graph/crate.ts";
import { directDependents } from "../../project/graph/queries.ts";

/** These paths lead to a crate through no other member. */
export interface Paths {
  /** The first few of the workspace's direct dependencies that lead here each have their best path. */
  readonly byDependency: readonly DependencyPath[];
  /** These are shown. They add a path for each member that depends on the crate itself. */
  readonly best: readonly DependencyPath[];
  readonly count: number;
}

export const SHOWN_PATHS = 5;
const NO_PATHS: Paths = { byDependency: [], best: [], count: 0 };

const known = new WeakMap<Crate, Paths>();

/** Each crate's answer is built once from those of its dependents, so a whole report costs one walk of the graph. */
export function pathsTo(target: Crate): Paths {
  const pending = [target];
  const entered = new Set<Crate>();
  for (let crate = pending.at(-1); crate; crate = pending.at(-1)) {
    if (known.has(crate)) pending.pop();
    else if (entered.has(crate)) known.set(crate, joinPaths(crate));
    else {
      entered.add(crate);
      for (const { from } of crate.dependents) if (!from.isMember && !entered.has(from)) pending.push(from);
    }
  }
  return known.get(target) ?? NO_PATHS;
}

/** Chooses the paths to show for one of a diagnostic's crates. */
export function pathsFor({ paths = [] }: Diagnostic, crate: Crate): Pick<Paths, "best" | "count"> {
  return paths.length > 0 ? { best: paths.slice(0, SHOWN_PATHS), count: paths.length } : pathsTo(crate);
}

function joinPaths(crate: Crate): Paths {
  const candidates: DependencyPath[] = [];
  let count = 0;
  for (const { crate: from, kind } of directDependents(crate)) {
    const hop = { from, to: crate, kind };
    if (from.isMember) {
      candidates.push(extended(undefined, hop));
      count += 1;
      continue;
    }
    const above = known.get(from) ?? NO_PATHS;
    for (const before of above.byDependency) candidates.push(extended(before, hop));
    count += above.count;
  }
  candidates.sort(byRelevance);
  return {
    // One may be the crate itself, and one more than is shown tells whether there are others.
    byDependency: firstOfEach(candidates, SHOWN_PATHS + 2, ({ first }) => first.to),
    best: firstOfEach(candidates, SHOWN_PATHS, ({ first, length }) => (length === 1 ? first.from : first.to)),
    count,
  };
}

/** Showing only a short path from a test would hide that the crate ships. */
function byRelevance(a: DependencyPath, b: DependencyPath): number {
  return Number(a.first.kind === "dev") - Number(b.first.kind === "dev") || a.length - b.length;
}

function firstOfEach(
  paths: readonly DependencyPath[],
  limit: number,
  keyOf: (path: DependencyPath) => Crate,
): DependencyPath[] {
  const keys = new Set<Crate>();
  return paths.filter((path) => keys.size < limit && !keys.has(keyOf(path)) && keys.add(keyOf(path)));
}

export interface PathOutline {
  /** These are the hops after the first, less those left out. */
  readonly rest: readonly Hop[];
  /** This many crates are left out between the first hop and the rest. */
  readonly omitted: number;
}

const LONGEST_TAIL = 10;

export function outlineOf(path: DependencyPath): PathOutline {
  const rest: Hop[] = [];
  for (let step = path; step.before && rest.length < LONGEST_TAIL; step = step.before) rest.push(step.last);
  return { rest: rest.reverse(), omitted: path.length - 1 - rest.length };
}
