import type { Crate, Edge } from "../../graph/crate.ts";
import { directDependents } from "../../graph/queries.ts";

export type Hop = Pick<Edge, "from" | "to" | "kind">;

/** A way from a workspace member to a crate, through no other member. Paths share their beginnings. */
export interface Path {
  /** From the member to its direct dependency. */
  readonly first: Hop;
  readonly last: Hop;
  readonly before: Path | undefined;
  readonly length: number;
}

export interface Paths {
  /** The shortest through each direct dependency, or from each member that depends on the crate itself. */
  readonly best: readonly Path[];
  /** Whether `best` leaves out a direct dependency or a member. */
  readonly hasOtherEntries: boolean;
  readonly count: number;
}

const KEPT_PATHS = 5;
const NO_PATHS: Paths = { best: [], hasOtherEntries: false, count: 0 };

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

function joinPaths(crate: Crate): Paths {
  const candidates: Path[] = [];
  let count = 0;
  let hasOtherEntries = false;
  for (const { crate: from, kind } of directDependents(crate)) {
    const hop = { from, to: crate, kind };
    if (from.isMember) {
      candidates.push({ first: hop, last: hop, before: undefined, length: 1 });
      count += 1;
      continue;
    }
    const above = known.get(from) ?? NO_PATHS;
    for (const before of above.best)
      candidates.push({ first: before.first, last: hop, before, length: before.length + 1 });
    count += above.count;
    hasOtherEntries ||= above.hasOtherEntries;
  }
  const distinct = onePerEntry(candidates.sort(byRelevance));
  return {
    best: distinct.slice(0, KEPT_PATHS),
    hasOtherEntries: hasOtherEntries || distinct.length > KEPT_PATHS,
    count,
  };
}

/** Showing only a short path from a test would hide that the crate ships. */
function byRelevance(a: Path, b: Path): number {
  return Number(a.first.kind === "dev") - Number(b.first.kind === "dev") || a.length - b.length;
}

function onePerEntry(paths: readonly Path[]): Path[] {
  const entries = new Set<Crate>();
  return paths.filter(({ first, length }) => {
    const entry = length === 1 ? first.from : first.to;
    return !entries.has(entry) && entries.add(entry);
  });
}

export interface PathOutline {
  /** The hops after the first, less those left out. */
  readonly rest: readonly Hop[];
  /** How many crates are left out between the first hop and the rest. */
  readonly omitted: number;
}

const LONGEST_TAIL = 10;

export function outlineOf(path: Path): PathOutline {
  const rest: Hop[] = [];
  for (let step = path; step.before && rest.length < LONGEST_TAIL; step = step.before) rest.push(step.last);
  return { rest: rest.reverse(), omitted: path.length - 1 - rest.length };
}
