import { groupBy } from "../../base/group-by.ts";
import type { Crate, DependencyPath, Edge, FeatureNode } from "../../project/graph/crate.ts";
import { pathsTo } from "../inclusion/paths.ts";

export interface Step {
  readonly edge: Edge;
  /** Each chain starts at a feature that switches the optional dependency on, and goes on to those that imply it. */
  readonly switches: readonly (readonly string[])[];
}

interface FeatureReason {
  readonly name: string;
  /** These are dependents that ask for it in their declaration, and features that list it. */
  readonly enablers: readonly FeatureNode[];
}

/** Tells why a crate is in the graph, and why with these features. */
export interface Explanation {
  readonly crate: Crate;
  readonly paths: readonly (readonly Step[])[];
  readonly pathCount: number;
  readonly dependents: readonly Step[];
  readonly features: readonly FeatureReason[];
}

function featuresListing(owner: Crate, isWanted: (entry: string) => boolean): string[] {
  return [...owner.enabledFeatures].filter((name) => owner.declaredFeatures.get(name)?.some(isWanted)).sort();
}

function withImplyingFeatures(crate: Crate, feature: string): string[] {
  const chain = new Set([feature]);
  for (const name of chain) {
    const above = featuresListing(crate, (entry) => entry === name).find((each) => !chain.has(each));
    if (above !== undefined) chain.add(above);
  }
  return [...chain];
}

function stepOf(edge: Edge): Step {
  const { key, optional } = edge.declaration;
  if (!optional) return { edge, switches: [] };
  // `dependency?/feature` is not among them: it never brings the dependency in.
  const switches = featuresListing(edge.from, (entry) => entry === `dep:${key}` || entry.startsWith(`${key}/`));
  const chains = switches.map((feature) => withImplyingFeatures(edge.from, feature));
  // A feature that is already part of another's chain says nothing new.
  const implying = new Set(chains.flatMap((chain) => chain.slice(1)));
  const distinct = chains.filter(([first = ""]) => !implying.has(first));
  return { edge, switches: distinct.length > 0 ? distinct : chains };
}

function stepsOf(path: DependencyPath): Step[] {
  const steps: Step[] = [];
  for (let part: DependencyPath | undefined = path; part; part = part.before) {
    const { from, to, kind } = part.last;
    const edges = from.dependencies.filter((edge) => edge.to === to && edge.kind === kind);
    const edge = edges.find(({ declaration }) => declaration.target === undefined) ?? edges[0];
    if (edge) steps.push(stepOf(edge));
  }
  return steps.reverse();
}

function reasonFor(crate: Crate, name: string): FeatureReason {
  const byDependent = [...groupBy(crate.dependents, ({ from }) => from)].flatMap(([from, edges]) => {
    const spellings = edges.flatMap(({ declaration: { key } }) => [`${key}/${name}`, `${key}?/${name}`]);
    const forwarding = featuresListing(from, (entry) => spellings.includes(entry));
    const declares = edges.some(({ features }) => features.includes(name));
    return [...(declares ? [undefined] : []), ...forwarding].map((feature) => ({ crate: from, feature }));
  });
  // `dependency/feature` also switches on the feature that is named after an optional dependency.
  const own = featuresListing(crate, (entry) => entry === name || entry.startsWith(`${name}/`));
  const others = own.filter((feature) => feature !== name).map((feature) => ({ crate, feature }));
  return { name, enablers: [...byDependent, ...others] };
}

export function explain(crate: Crate): Explanation {
  const { best, count } = pathsTo(crate);
  return {
    crate,
    paths: best.map(stepsOf),
    pathCount: count,
    dependents: crate.dependents.map(stepOf),
    features: [...crate.enabledFeatures].sort().map((name) => reasonFor(crate, name)),
  };
}
