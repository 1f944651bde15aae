import { Failure } from "../../base/failure.ts";
import { packagesBelow } from "../cargo/package-search.ts";
import type { Workspace } from "../cargo/workspace.ts";
import type { TargetFinder } from "./activation.ts";
import { type LockedGraph, type LockedNode, localNode } from "./locked-graph.ts";
import { StaleLockfile } from "./stale-lockfile.ts";

/** A `paths` override stands in for every package of its name, whatever the version, and leaves no trace in the lockfile. */
export function withPathOverrides(graph: LockedGraph, workspace: Workspace): TargetFinder {
  const overrides = new Map<string, LockedNode>();
  for (const { directory } of workspace.overrides.paths) {
    for (const manifest of packagesBelow(directory, workspace.reader)) {
      const namesakes = graph.lockedNamed(manifest.name);
      const locked = namesakes.find(({ version }) => version === manifest.version) ?? namesakes[0];
      if (!locked || overrides.has(manifest.name) || workspace.members.includes(manifest)) continue;
      overrides.set(manifest.name, localNode(manifest, locked));
    }
  }
  return (dependent, declaration) => {
    const override = overrides.get(declaration.name);
    if (override) return override;
    if (overrides.get(dependent.package.name) !== dependent) return graph.targetOf(dependent, declaration);
    return lockedAnywhere(graph, dependent, declaration);
  };
}

/** An override may declare what the original does not; any locked package that fits will then do. */
const lockedAnywhere = (graph: LockedGraph, ...[dependent, declaration]: Parameters<TargetFinder>): LockedNode => {
  for (const dependencies of [dependent.locked.dependencies, graph.lockedNamed(declaration.name)]) {
    try {
      return graph.targetOf({ ...dependent, locked: { ...dependent.locked, dependencies } }, declaration);
    } catch (error) {
      if (!(error instanceof StaleLockfile)) throw error;
    }
  }
  throw new Failure(
    `the \`paths\` override of ${dependent.package.name} needs ${declaration.name}, which is not locked`,
    {
      place: declaration.origin?.place,
      remedy: "use [patch] in place of `paths`, so that Cargo.lock records it",
    },
  );
};
