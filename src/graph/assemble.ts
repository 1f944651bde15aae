import { parseFeatureValue } from "../cargo/features.ts";
import type { Crate, CrateGraph, Edge, FeatureNode } from "./crate.ts";
import { groupBy } from "./group-by.ts";
import { linkByKey } from "./prune.ts";
import type { Resolution, ResolvedPackage } from "./resolution.ts";
import type { Selection } from "./selection.ts";

interface OpenCrate extends Crate {
  readonly enabledFeatures: Set<string>;
  readonly dependencies: Edge[];
  readonly dependents: Edge[];
}

type Crates = ReadonlyMap<ResolvedPackage, OpenCrate>;

export function assembleGraph(
  resolution: Resolution,
  roots: readonly ResolvedPackage[],
  selection: Selection,
  isExact: boolean,
): CrateGraph {
  const rootSet = new Set(roots);
  const crates = new Map<ResolvedPackage, OpenCrate>();
  for (const resolved of resolution.packages) {
    const selected = selection.get(resolved);
    if (!selected) continue;
    const { name, version, source, checksum, manifest, isMember, lockPlace, declarations, declaredFeatures } = resolved;
    crates.set(resolved, {
      name,
      version,
      source,
      checksum,
      manifest,
      isMember,
      isRoot: rootSet.has(resolved),
      lockPlace,
      declarations,
      declaredFeatures,
      enabledFeatures: selected.features,
      dependencies: [],
      dependents: [],
      enables: (feature) => nodesEnabledBy(resolved, feature, crates, isExact),
    });
  }
  crates.forEach((crate, resolved) => {
    connect(resolved, crate, selection, crates);
    if (!isExact) addRenamedDependencyFeatures(resolved, crate, crates);
  });
  const ordered = [...crates.values()];
  const byName = groupBy(ordered, ({ name }) => name);
  return {
    crates: ordered,
    roots: ordered.filter(({ isRoot }) => isRoot),
    members: ordered.filter(({ isMember }) => isMember),
    resolvedPackages: resolution.packages,
    isExact,
    named: (name) => byName.get(name) ?? [],
  };
}

function connect(resolved: ResolvedPackage, from: OpenCrate, selection: Selection, crates: Crates): void {
  const selectedLinks = selection.get(resolved)?.links;
  resolved.links.forEach((link) => {
    const selected = selectedLinks?.get(link.to);
    const to = crates.get(link.to);
    if (!selected || !to) return;
    const { edges, forwardedFeatures } = selected;
    edges.forEach(({ declaration, features }) => {
      const edge = { from, to, kind: declaration.kind, declaration, features, forwardedFeatures };
      from.dependencies.push(edge);
      to.dependents.push(edge);
    });
  });
}

/** cargo-deny counts `dep:key` of a renamed dependency as a feature `key`, and feature rules are written to that. */
function addRenamedDependencyFeatures(resolved: ResolvedPackage, { enabledFeatures }: OpenCrate, crates: Crates): void {
  for (const { key } of resolved.declarations.filter(({ key, name, optional }) => optional && key !== name)) {
    if (enabledFeatures.has(key)) continue;
    const link = linkByKey(resolved, key);
    if (!link || !crates.has(link.to)) continue;
    const namesIt = (feature: string): boolean =>
      resolved.declaredFeatures.get(feature)?.includes(`dep:${key}`) ?? false;
    if ([...enabledFeatures].some(namesIt)) enabledFeatures.add(key);
  }
}

function nodesEnabledBy(resolved: ResolvedPackage, feature: string, crates: Crates, isExact: boolean): FeatureNode[] {
  const owner = crates.get(resolved);
  if (!owner) return [];
  return (resolved.declaredFeatures.get(feature) ?? []).flatMap((text): FeatureNode[] => {
    const value = parseFeatureValue(text);
    if (value.kind === "feature") return [{ crate: owner, feature: value.feature }];
    if (isExact) {
      const edges = owner.dependencies.filter(({ declaration }) => declaration.key === value.key);
      return edges.map(({ to }) => ({ crate: to, feature: value.kind === "forward" ? value.feature : undefined }));
    }
    const link = linkByKey(resolved, value.key);
    const crate = link && crates.get(link.to);
    if (!crate) return [];
    if (value.kind === "dependency") return crate.name === value.key ? [{ crate }] : [];
    const applies =
      crate.enabledFeatures.has(value.feature) && (!value.isWeak || resolved.enabledFeatures.has(value.key));
    return applies ? [{ crate, feature: value.feature }] : [];
  });
}
