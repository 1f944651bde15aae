import { Failure } from "../../base/failure.ts";
import { groupBy } from "../../base/group-by.ts";
import { splitWords } from "../cargo/config.ts";
import { parseFeatureValue } from "../cargo/features.ts";
import type { Manifest } from "../cargo/package.ts";
import type { Workspace } from "../cargo/workspace.ts";
import { Activation, type ActivePackage, type TargetFinder } from "./activation.ts";
import { checkWholeFit } from "./lock-fit.ts";
import type { LockedGraph, LockedNode } from "./locked-graph.ts";
import { withPathOverrides } from "./path-overrides.ts";
import type { GraphOptions } from "./project.ts";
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

/** Works out the feature values that Cargo's three feature flags ask of each of these members. */
function requestedFeatures(
  workspace: Workspace,
  members: readonly LockedNode[],
  options: GraphOptions,
): Map<LockedNode, string[]> {
  const wanted = (options.features ?? []).flatMap((list) => splitWords(list.replaceAll(",", " ")));
  // Under resolver 1 the flags are about the current package, and only `member/feature` reaches another.
  const focus = workspace.resolver === 1 ? workspace.current : undefined;
  const unmatched = new Set(wanted);
  const requests = new Map<LockedNode, string[]>();
  for (const member of members) {
    const inFocus = !focus || member.package.manifest === focus;
    const values = options.allFeatures ? [...member.features.keys()] : [];
    if (!(inFocus && options.noDefaultFeatures) && member.features.has("default")) values.push("default");
    for (const text of wanted) {
      const value = focus ? readUnderResolver1(text, member, inFocus, members) : readForAnyMember(text, member);
      if (value === undefined) continue;
      values.push(value);
      unmatched.delete(text);
    }
    requests.set(member, values);
  }
  if (unmatched.size === 0) return requests;
  throw new Failure(`no selected member of ${workspace.file.path} has the feature '${[...unmatched].join("', '")}'`, {
    remedy: "correct --features, or graph.features in the policy",
  });
}

function readForAnyMember(text: string, member: LockedNode): string | undefined {
  const value = parseFeatureValue(text);
  if (value.kind === "dependency") return undefined;
  if (value.kind === "forward" && member.declarations.some(({ key }) => key === value.key)) return text;
  const isAddressed = value.kind === "feature" || value.key === member.package.name;
  return isAddressed && member.features.has(value.feature) ? value.feature : undefined;
}

function readUnderResolver1(
  text: string,
  member: LockedNode,
  isCurrent: boolean,
  members: readonly LockedNode[],
): string | undefined {
  const value = parseFeatureValue(text);
  const addressee = value.kind === "forward" ? members.find((other) => other.package.name === value.key) : undefined;
  if (!addressee || value.kind !== "forward") return isCurrent ? readForAnyMember(text, member) : undefined;
  return addressee === member && member.features.has(value.feature) ? value.feature : undefined;
}
