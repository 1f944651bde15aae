import { formatSpec, matchesSpec } from "../../policy/config/package-spec.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import type { Crate, CrateGraph } from "../../project/graph/crate.ts";
import { bansCodes } from "./codes.ts";
import type { SkipTree } from "./config.ts";
import { staleEntry } from "./entries.ts";

export interface SkippedTree {
  readonly entry: SkipTree;
  readonly root: Crate;
  readonly crates: ReadonlySet<Crate>;
}

/** One tree for each crate that an entry matches. */
export function expandSkipTrees(graph: CrateGraph, entries: readonly SkipTree[]): SkippedTree[] {
  return entries.flatMap((entry) =>
    graph
      .named(entry.spec.name)
      .filter((root) => matchesSpec(entry.spec, root))
      .map((root) => ({ entry, root, crates: cratesBelow(root, entry.depth ?? Infinity) })),
  );
}

/** Level by level, so that a crate's depth is that of its shortest path. */
function cratesBelow(root: Crate, depth: number): Set<Crate> {
  const depths = new Map([[root, 1]]);
  for (const [crate, level] of depths) {
    if (level >= depth) break;
    for (const { to } of crate.dependencies) if (!depths.has(to)) depths.set(to, level + 1);
  }
  return new Set(depths.keys());
}

export function unmatchedSkipRoots(entries: readonly SkipTree[], trees: readonly SkippedTree[]): Diagnostic[] {
  const matched = new Set(trees.map(({ entry }) => entry));
  return entries
    .filter((entry) => !matched.has(entry))
    .map((entry) =>
      bansCodes.raise("unmatched-skip-root", {
        message: `the skip-tree entry '${formatSpec(entry.spec)}' matches no crate`,
        ...staleEntry(entry, "not in the graph"),
      }),
    );
}
