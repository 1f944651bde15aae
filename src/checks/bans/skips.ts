import { groupBy } from "../../base/group-by.ts";
import { formatSpec, matchesSpec, specMatcher } from "../../policy/config/package-spec.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { aboutUse } from "../../policy/diagnostics/identity.ts";
import { nameAndVersion } from "../../policy/diagnostics/labels.ts";
import type { Crate, CrateGraph } from "../../project/graph/crate.ts";
import { cratesWithout } from "../../project/graph/queries.ts";
import { bansCodes } from "./codes.ts";
import type { BansConfig, Skip, SkipTree } from "./config.ts";
import { entryLabels, staleEntry } from "./entries.ts";

export interface Skips {
  /** These crates are checked for duplicates and wildcards. They are in graph order. */
  readonly remaining: ReadonlySet<Crate>;
  /** These names have several crates, counting those of `skip` but not those of `skip-tree`. */
  readonly namesakes: ReadonlyMap<string, readonly Crate[]>;
  readonly diagnostics: Diagnostic[];
}

export function applySkips(graph: CrateGraph, config: BansConfig): Skips {
  const withoutDev = config.multipleVersionsIncludeDev ? undefined : cratesWithout(graph, "dev");
  const skipsOf = specMatcher(config.skip);
  const trees = expandSkipTrees(graph, config.skipTree);
  const diagnostics = unmatchedSkipRoots(config.skipTree, trees);
  const matched = new Set<Skip>();
  const remaining = new Set<Crate>();
  const counted: Crate[] = [];
  for (const crate of graph.crates) {
    if (withoutDev && !withoutDev.has(crate)) continue;
    const skips = skipsOf(crate);
    const treesAbove = skips.length > 0 ? [] : trees.filter(({ crates }) => crates.has(crate));
    for (const skip of skips) {
      matched.add(skip);
      diagnostics.push(skipped(crate, skip));
    }
    for (const tree of treesAbove) diagnostics.push(skippedByRoot(crate, tree));
    if (treesAbove.length > 0) continue;
    counted.push(crate);
    if (skips.length === 0) remaining.add(crate);
  }
  const namesakes = namesakesAmong(counted);
  for (const skip of config.skip) {
    if (!matched.has(skip)) diagnostics.push(unmatchedSkip(skip, graph));
    else if (!namesakes.has(skip.spec.name)) diagnostics.push(unnecessarySkip(skip));
  }
  return { remaining, namesakes, diagnostics };
}

function namesakesAmong(crates: readonly Crate[]): Map<string, Crate[]> {
  // A version that only another version of itself uses is there to be re-exported (the semver trick).
  const needed = crates.filter(({ name, dependents }) => dependents.some(({ from }) => from.name !== name));
  return new Map([...groupBy(needed, ({ name }) => name)].filter(([, versions]) => versions.length > 1));
}

function skipped(crate: Crate, skip: Skip): Diagnostic {
  return bansCodes.raise("skipped", {
    message: `${nameAndVersion(crate)} does not count as a duplicate`,
    identity: aboutUse(crate),
    subjects: [{ crate }],
    labels: entryLabels(skip, "skipped here"),
  });
}

function skippedByRoot(crate: Crate, { entry, root }: SkippedTree): Diagnostic {
  return bansCodes.raise("skipped-by-root", {
    message: `${nameAndVersion(crate)} is in the tree of ${nameAndVersion(root)} and does not count as a duplicate`,
    identity: aboutUse(crate, { details: [root.name] }),
    subjects: [{ crate }],
    labels: entryLabels(entry, "tree skipped here"),
  });
}

function unmatchedSkip(skip: Skip, graph: CrateGraph): Diagnostic {
  const namesakes = graph.named(skip.spec.name);
  const isDevOnly = namesakes.some((crate) => matchesSpec(skip.spec, crate));
  const present = `the graph has ${namesakes.map(nameAndVersion).join(", ")}`;
  return bansCodes.raise("unmatched-skip", {
    message: `the skip entry '${formatSpec(skip.spec)}' matches no crate`,
    notes: isDevOnly ? ["only dev-dependencies need it, and they are not counted"] : namesakes[0] && [present],
    ...staleEntry(skip, "skips nothing"),
  });
}

function unnecessarySkip(skip: Skip): Diagnostic {
  return bansCodes.raise("unnecessary-skip", {
    message: `the skip entry '${formatSpec(skip.spec)}' is for a crate with no duplicate`,
    ...staleEntry(skip, "not needed"),
  });
}

export interface SkippedTree {
  readonly entry: SkipTree;
  readonly root: Crate;
  readonly crates: ReadonlySet<Crate>;
}

/** Makes one tree for each crate that an entry matches. */
function expandSkipTrees(graph: CrateGraph, entries: readonly SkipTree[]): SkippedTree[] {
  return entries.flatMap((entry) =>
    graph
      .named(entry.spec.name)
      .filter((root) => matchesSpec(entry.spec, root))
      .map((root) => ({ entry, root, crates: cratesBelow(root, entry.depth ?? Infinity) })),
  );
}

/** Goes level by level, so that a crate's depth is that of its shortest path. */
function cratesBelow(root: Crate, depth: number): Set<Crate> {
  const depths = new Map([[root, 1]]);
  for (const [crate, level] of depths) {
    if (level >= depth) break;
    for (const { to } of crate.dependencies) if (!depths.has(to)) depths.set(to, level + 1);
  }
  return new Set(depths.keys());
}

function unmatchedSkipRoots(entries: readonly SkipTree[], trees: readonly SkippedTree[]): Diagnostic[] {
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
