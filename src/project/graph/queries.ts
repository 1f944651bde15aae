import { getOrInsert, memoized } from "../../base/memoize.ts";
import { compareText } from "../../base/ordering.ts";
import type { DependencyKind } from "../cargo/package.ts";
import type { Crate, CrateGraph, FeatureNode } from "./crate.ts";

export interface Dependent {
  readonly crate: Crate;
  /** Of several edges, the kind that matters most counts: normal, then build, then dev. */
  readonly kind: DependencyKind;
}

/** Lists each crate that depends on this one directly, once, in graph order. */
export function directDependents({ dependents }: Crate): Dependent[] {
  const found: Dependent[] = [];
  for (const { from, kind } of dependents) {
    const last = found.at(-1);
    if (last?.crate !== from) found.push({ crate: from, kind });
    else if (last.kind === "dev" || kind === "normal") found[found.length - 1] = { crate: from, kind };
  }
  return found;
}

/** Gives the crates and all that they depend on, by any kind of edge. */
export function withDependencies(crates: Iterable<Crate>): Set<Crate> {
  const reached = new Set(crates);
  for (const crate of reached) for (const { to } of crate.dependencies) reached.add(to);
  return reached;
}

const remainders = new WeakMap<CrateGraph, (kind: DependencyKind) => ReadonlySet<Crate>>();

/**
 * Finds what the members reach without crossing an edge of this kind. As in cargo-deny, features are not resolved
 * again, and a feature that names a crate reaches it whatever the kind of the edge.
 */
export function cratesWithout(graph: CrateGraph, kind: "dev" | "build"): ReadonlySet<Crate> {
  return getOrInsert(remainders, graph, () => memoized((each) => reachWithout(graph, each)))(kind);
}

function reachWithout(graph: CrateGraph, kind: DependencyKind): Set<Crate> {
  const reached = new Set(graph.members);
  reached.forEach(({ dependencies }) => {
    dependencies.forEach((edge) => {
      if (edge.kind !== kind || (!graph.isExact && edge.forwardedFeatures.length > 0)) reached.add(edge.to);
    });
  });
  return graph.isExact || !featuresLeadOut(graph, reached) ? reached : reachThroughFeatures(graph, kind);
}

/** An enabled feature rarely names a crate outside these. If none does, a much longer walk is spared. */
function featuresLeadOut(graph: CrateGraph, crates: ReadonlySet<Crate>): boolean {
  const outside = new Set(graph.crates.filter((crate) => !crates.has(crate)).map(({ name }) => name));
  const leadsOut = (crate: Crate): boolean =>
    crate.declarations.some(({ name, kind }) => outside.has(name) && (crate.isMember || kind !== "dev")) &&
    [...crate.enabledFeatures].some((feature) => crate.enables(feature).some((node) => !crates.has(node.crate)));
  return outside.size > 0 && [...crates].some(leadsOut);
}

function reachThroughFeatures(graph: CrateGraph, kind: DependencyKind): Set<Crate> {
  const visited = new Map<Crate, Set<string | undefined>>();
  const pending: FeatureNode[] = graph.members.map((crate) => ({ crate }));
  for (let node = pending.pop(); node; node = pending.pop()) {
    const { crate, feature } = node;
    const seen = visited.get(crate) ?? new Set();
    if (seen.has(feature)) continue;
    visited.set(crate, seen.add(feature));
    if (feature === undefined) pending.push(...nodesAskedBy(crate, kind));
    else pending.push({ crate }, ...crate.enables(feature));
  }
  return new Set(visited.keys());
}

function nodesAskedBy({ dependencies }: Crate, skipped: DependencyKind): FeatureNode[] {
  return dependencies.flatMap(({ to: crate, kind, features, forwardedFeatures }) => {
    const asked = kind === skipped ? forwardedFeatures : [undefined, ...features, ...forwardedFeatures];
    return asked.map((feature) => ({ crate, feature }));
  });
}

export interface Enabler extends FeatureNode {
  /** The kind is set when a declaration, not a feature, asks for the node. */
  readonly kind?: DependencyKind;
}

/**
 * Lists the dependents that ask for a feature or crate, and the features that list it. Each of a crate's own features
 * leads to the crate.
 */
export function enablersOf({ crate, feature }: FeatureNode): Enabler[] {
  const declarers = crate.dependents
    .filter(({ features }) => (feature === undefined ? features.length === 0 : features.includes(feature)))
    .map(({ from, kind }) => ({ crate: from, kind }));
  const dependents = directDependents(crate).map((dependent) => dependent.crate);
  const forwarders = dependents
    .filter(
      (from) =>
        feature !== undefined &&
        crate.dependents.some((edge) => edge.from === from && edge.forwardedFeatures.includes(feature)),
    )
    .map((from) => ({ crate: from }));
  const leadsHere = (owner: Crate, name: string): boolean =>
    (owner === crate && feature === undefined) ||
    owner.enables(name).some((node) => node.crate === crate && node.feature === feature);
  const listers = [...new Set([crate, ...dependents])].flatMap((owner) =>
    [...owner.enabledFeatures]
      .filter((name) => leadsHere(owner, name))
      .map((name) => ({ crate: owner, feature: name })),
  );
  return [...declarers, ...forwarders, ...listers.sort((a, b) => compareText(a.feature, b.feature))];
}
