import { groupBy } from "../../base/group-by.ts";
import type { Manifest } from "../cargo/package.ts";
import { Activation, type ActivePackage, type TargetFinder } from "./activation.ts";
import { checkWholeFit } from "./lock-fit.ts";
import type { LockedGraph, LockedNode } from "./locked-graph.ts";
import { withPathOverrides } from "./path-overrides.ts";
import type { GraphOptions } from "./project.ts";
import { requestedFeatures } from "./requested-features.ts";
import {
  comparePackages,
  type DeclaredPackage,
  keepLinks,
  type Link,
  type OpenPackage,
  type Resolution,
} from "./resolution.ts";

export interface Resolved extends Resolution {
  /** The flags ask for these feature values of each selected member. */
  readonly requests: ReadonlyMap<Manifest | undefined, readonly string[]>;
}

/** `resolveAllFeatures` continues from the activation of the last `resolve` on the same graph. */
const activations = new WeakMap<LockedGraph, Activation>();

/**
 * Resolves as Cargo does when it builds the `selected` members, by default all. Throws `StaleLockfile` if Cargo would
 * have to change the lockfile.
 */
export function resolve(graph: LockedGraph, options: GraphOptions, selected?: readonly Manifest[]): Resolved {
  const { workspace } = graph;
  const locked: TargetFinder = (dependent, declaration) => graph.targetOf(dependent, declaration);
  const isOverridden = workspace.overrides.paths.length > 0;
  const finder = isOverridden ? withPathOverrides(graph, workspace) : locked;
  const chosen = new Set<Manifest | undefined>(selected ?? workspace.members);
  const requests = requestedFeatures(
    workspace,
    graph.members.filter((node) => chosen.has(node.package.manifest)),
    options,
  );
  const activation = new Activation(finder);
  for (const [member, values] of requests) activation.requestMember(member, values);
  const resolution = snapshot(activation, graph.members, workspace.current);
  checkWholeFit(graph, isOverridden ? new Activation(locked) : activation);
  activations.set(graph, activation);
  return {
    ...withUsableLinks(resolution),
    requests: new Map([...requests].map(([member, values]) => [member.package.manifest, values])),
  };
}

/** Features only add, so this goes on from a resolution that was made already instead of starting over. */
export async function resolveAllFeatures(graph: LockedGraph): Promise<Resolution> {
  const activation = activations.get(graph);
  if (!activation) return resolve(graph, { allFeatures: true });
  for (const member of graph.members) activation.requestMember(member, [...member.features.keys()]);
  return withUsableLinks(snapshot(activation, graph.members, graph.workspace.current));
}

function withUsableLinks(resolution: Resolution): Resolution {
  return resolution.packages.every(({ links }) => links.every(isUsable)) ? resolution : keepLinks(resolution, isUsable);
}

/** Cargo ignores a dependency on a package that has only binaries. */
function isUsable({ to, declarations }: Link): boolean {
  return !to.manifest || declarations.some(({ isArtifact }) => isArtifact) || to.manifest.hasLibrary();
}

function snapshot(
  activation: Activation,
  memberNodes: readonly LockedNode[],
  current: Manifest | undefined,
): Resolution {
  const isMember = new Set(memberNodes);
  const actives = [...activation.packages.values()].sort((a, b) => comparePackages(a.node.package, b.node.package));
  const resolvedOf = new Map<ActivePackage | undefined, OpenPackage>();
  const packages = actives.map((active) => {
    const resolved = unlinked(active, isMember.has(active.node));
    resolvedOf.set(active, resolved);
    return resolved;
  });
  resolvedOf.forEach((resolved, active) => {
    const byTarget = groupBy(resolved.declarations, (declaration) => resolvedOf.get(active?.targets.get(declaration)));
    byTarget.forEach((declarations, to) => {
      if (to) resolved.links.push({ to, declarations });
    });
    resolved.links.sort((a, b) => comparePackages(a.to, b.to));
  });
  const members = packages.filter((resolved) => resolved.isMember);
  return { packages, members, current: current && members.find(({ manifest }) => manifest === current) };
}

function unlinked({ node, features }: ActivePackage, isMember: boolean): OpenPackage {
  return Object.assign(declaredPackage(node, isMember), { enabledFeatures: new Set(features), links: [] });
}

export function declaredPackage(
  { package: owner, locked, declarations, features }: LockedNode,
  isMember: boolean,
): DeclaredPackage {
  const { name, version, source, checksum, manifest } = owner;
  return {
    name,
    version,
    source,
    checksum,
    manifest,
    isMember,
    lockPlace: locked.place,
    declarations,
    declaredFeatures: features,
  };
}
