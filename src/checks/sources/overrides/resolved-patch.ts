import type { KeyPlace } from "../../../base/place.ts";
import type { Subject } from "../../../policy/diagnostics/diagnostic.ts";
import { aboutEntry, aboutUse, type Fact, type Identity, stated } from "../../../policy/diagnostics/identity.ts";
import type { LockedPackage } from "../../../project/cargo/lockfile.ts";
import type { Patch } from "../../../project/cargo/overrides.ts";
import type { Dependency, Package } from "../../../project/cargo/package.ts";
import { isSameSource } from "../../../project/cargo/source.ts";
import type { CrateGraph } from "../../../project/graph/crate.ts";
import { fitsRequirement } from "../../../project/graph/locked-graph.ts";
import type { Project } from "../../../project/graph/project.ts";

export interface ResolvedPatch extends Patch {
  /** The entry offers this package. It is unknown if Cargo never looked at the entry. */
  readonly offered: Package | undefined;
  /** It is true if that package is locked for some dependent, whatever features and targets are checked. */
  readonly isUsed: boolean;
}

export function resolvePatches(project: Project): ResolvedPatch[] {
  return project.workspace.overrides.patches.map((patch) => {
    if (patch.overriddenBy) return { ...patch, offered: undefined, isUsed: false };
    const { dependency } = patch;
    if (dependency.source?.kind === "path") {
      const manifest = project.workspace.reader.packageAt(dependency.source.directory, patch.place);
      const offered = { name: manifest.name, version: manifest.version, source: dependency.source, manifest };
      return { ...patch, offered, isUsed: isLockedPath(project, offered) };
    }
    const { lockfile, graph } = project;
    const used = providerOf(dependency, lockfile ? remote(lockfile.packages) : graph.resolvedPackages);
    const offered = used ?? providerOf(dependency, remote(lockfile?.unusedPatches ?? []));
    return { ...patch, offered, isUsed: used !== undefined };
  });
}

function remote(packages: readonly LockedPackage[]): Package[] {
  return packages.flatMap(({ name, version, source, checksum }) => (source ? { name, version, source, checksum } : []));
}

function providerOf(dependency: Dependency, packages: readonly Package[]): Package | undefined {
  const { name, source } = dependency;
  return packages.find(
    (each) =>
      each.name === name && source && isSameSource(each.source, source) && fitsRequirement(each.version, dependency),
  );
}

function isLockedPath({ lockfile, graph }: Project, offered: Package): boolean {
  if (!lockfile) return graph.resolvedPackages.some(({ source }) => isSameSource(source, offered.source));
  return lockfile.packages.some(
    ({ name, version, source }) => !source && name === offered.name && version === offered.version,
  );
}

/** Finds the crate that an override has put in the graph, if there is one. */
export function subjectsFor(graph: CrateGraph, { name, source }: Pick<Dependency, "name" | "source">): Subject[] {
  return graph
    .named(name)
    .filter((crate) => source && isSameSource(crate.source, source))
    .map((crate) => ({ crate }));
}

/** An override is known by the crates that it concerns or, if none is in the graph, by its key. */
export function aboutOverride(place: KeyPlace, subjects: readonly Subject[], ...facts: Fact[]): Identity {
  const keys = place.keyPath.filter((key) => typeof key === "string");
  const uses = subjects.flatMap(({ crate }) => aboutUse(crate).facts);
  return aboutEntry(
    { ...place, part: "key" },
    { facts: [stated(keys, `the entry is ${keys.join(".")}`), ...facts, ...uses] },
  );
}
