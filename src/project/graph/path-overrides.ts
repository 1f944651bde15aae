import { Failure } from "../../base/failure.ts";
import type { LockedPackage } from "../cargo/lockfile.ts";
import type { Dependency, Manifest } from "../cargo/package.ts";
import { packagesBelow } from "../cargo/package-search.ts";
import type { Workspace } from "../cargo/workspace.ts";
import type { TargetFinder } from "./activation.ts";
import { type LockedGraph, type LockedNode, localNode, StaleLockfile } from "./locked-graph.ts";

/** A `paths` override stands in for every package of its name, whatever the version, and leaves no trace in the lockfile. */
export function withPathOverrides(graph: LockedGraph, workspace: Workspace): TargetFinder {
  const overrides = new Map<string, Manifest>();
  for (const { directory } of workspace.overrides.paths) {
    for (const manifest of packagesBelow(directory, workspace.reader)) {
      if (!overrides.has(manifest.name)) overrides.set(manifest.name, manifest);
    }
  }
  const members = new Map(graph.members.map((member) => [member.package.manifest, member]));
  const unlocked = new Map<Manifest | undefined, LockedNode>();
  const nodeFor = (manifest: Manifest): LockedNode => {
    const node = members.get(manifest) ?? unlocked.get(manifest) ?? localNode(manifest, entryFor(graph, manifest));
    if (!members.has(manifest)) unlocked.set(manifest, node);
    return node;
  };
  return (dependent, declaration) => {
    const override = overrides.get(declaration.name);
    if (override) return nodeFor(override);
    if (unlocked.get(dependent.package.manifest) !== dependent) return graph.targetOf(dependent, declaration);
    const locked = lockedAnywhere(graph, dependent, declaration);
    if (locked) return locked;
    const { source, origin, name } = declaration;
    if (source?.kind === "path") return nodeFor(workspace.reader.packageAt(source.directory, origin?.place));
    throw new Failure(`the \`paths\` override of ${dependent.package.name} needs ${name}, which is not locked`, {
      place: origin?.place,
      remedy: "use [patch] in place of `paths`, so that Cargo.lock records it",
    });
  };
}

/** Gives the lockfile entry of the overridden package, or makes one up. */
function entryFor(graph: LockedGraph, manifest: Manifest): LockedPackage {
  const { name, version } = manifest;
  const namesakes = graph.lockedNamed(name);
  const original = namesakes.find((locked) => locked.version === version) ?? namesakes[0];
  const place = manifest.placeOf("name");
  return (
    original ?? {
      name,
      version,
      source: undefined,
      checksum: undefined,
      dependencies: [],
      replacement: undefined,
      place,
    }
  );
}

/** An override may declare what the original does not; any locked package that fits will then do. */
function lockedAnywhere(graph: LockedGraph, dependent: LockedNode, declaration: Dependency): LockedNode | undefined {
  for (const dependencies of [dependent.locked.dependencies, graph.lockedNamed(declaration.name)]) {
    try {
      return graph.targetOf({ ...dependent, locked: { ...dependent.locked, dependencies } }, declaration);
    } catch (error) {
      if (!(error instanceof StaleLockfile)) throw error;
    }
  }
  return undefined;
}
