import type { Crate, Edge, FeatureNode } from "../../graph/crate.ts";
import { type Enabler, enablersOf } from "../../graph/queries.ts";
import { type Path, pathsTo } from "../inclusion/paths.ts";

export interface Step {
  readonly edge: Edge;
  /** For an optional dependency: each feature of the dependent that switches it on, then those that imply that one. */
  readonly switches: readonly (readonly string[])[];
}

export interface FeatureReason {
  readonly name: string;
  readonly enablers: readonly Enabler[];
}

/** Why a crate is in the graph, and why with these features. */
export interface Explanation {
  readonly crate: Crate;
  readonly paths: readonly (readonly Step[])[];
  readonly pathCount: number;
  readonly dependents: readonly Step[];
  readonly features: readonly FeatureReason[];
}

function featuresEnabling(owner: Crate, isWanted: (node: FeatureNode) => boolean): string[] {
  return [...owner.enabledFeatures].filter((name) => owner.enables(name).some(isWanted)).sort();
}

/** `dependency?/feature` is left out: it never brings the dependency in. */
function switchesOf({ from, declaration: { key, optional } }: Edge): string[] {
  if (!optional) return [];
  const switchesOn = (entry: string): boolean => entry === `dep:${key}` || entry.startsWith(`${key}/`);
  return [...from.enabledFeatures].filter((name) => from.declaredFeatures[name]?.some(switchesOn)).sort();
}

function withImplyingFeatures(crate: Crate, feature: string): string[] {
  const chain = new Set([feature]);
  for (const name of chain) {
    const above = featuresEnabling(crate, (node) => node.crate === crate && node.feature === name).find(
      (each) => !chain.has(each),
    );
    if (above !== undefined) chain.add(above);
  }
  return [...chain];
}

function stepOf(edge: Edge): Step {
  const chains = switchesOf(edge).map((feature) => withImplyingFeatures(edge.from, feature));
  // A feature that is already part of another's chain says nothing new.
  const implying = new Set(chains.flatMap((chain) => chain.slice(1)));
  const distinct = chains.filter(([first = ""]) => !implying.has(first));
  return { edge, switches: distinct.length > 0 ? distinct : chains };
}

function stepsOf(path: Path): Step[] {
  const steps: Step[] = [];
  for (let part: Path | undefined = path; part; part = part.before) {
    const { from, to, kind } = part.last;
    const edges = from.dependencies.filter((edge) => edge.to === to && edge.kind === kind);
    const edge = edges.find(({ declaration }) => declaration.target === undefined) ?? edges[0];
    if (edge) steps.push(stepOf(edge));
  }
  return steps.reverse();
}

function reasonFor(crate: Crate, name: string): FeatureReason {
  const all = enablersOf({ crate, feature: name });
  // A dependent that asks through a feature of its own is named with that feature alone.
  const precise = new Set(all.flatMap((node) => (node.feature === undefined ? [] : node.crate)));
  const listed = new Set<Crate>();
  const enablers = all.filter(
    (node) =>
      node.feature !== undefined ||
      (!listed.has(node.crate) && (node.kind || !precise.has(node.crate)) && listed.add(node.crate)),
  );
  return { name, enablers };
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
