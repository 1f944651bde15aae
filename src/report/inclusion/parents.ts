import type { DependencyKind } from "../../cargo/package.ts";
import type { Crate, Edge } from "../../graph/crate.ts";

/** A crate, or one of its features, in an inverted tree. */
export interface InclusionNode {
  readonly crate: Crate;
  readonly feature?: string | undefined;
  /** How this crate depends on the node below it. */
  readonly kind?: DependencyKind;
}

const KIND_RANK: Readonly<Record<DependencyKind, number>> = { normal: 0, build: 1, dev: 2 };

/** One edge per dependent: of several, the one that brings the crate closest to the final program. */
export function edgePerDependent(crate: Crate): Edge[] {
  const edges: Edge[] = [];
  for (const edge of crate.dependents) {
    const previous = edges.at(-1);
    if (previous?.from !== edge.from) edges.push(edge);
    else if (KIND_RANK[edge.kind] < KIND_RANK[previous.kind]) edges[edges.length - 1] = edge;
  }
  return edges;
}

function dependentNode({ from, kind }: Edge): InclusionNode {
  return { crate: from, kind };
}

/** The crates directly above a node. */
export function dependentsOf({ crate, feature }: InclusionNode): InclusionNode[] {
  return edgePerDependent(crate)
    .filter((edge) => feature === undefined || edge.forwardedFeatures.has(feature) || edge.features.includes(feature))
    .map(dependentNode);
}

/** The crates and features directly above a node: crates first, then features by name. */
export function enablersOf({ crate, feature }: InclusionNode): InclusionNode[] {
  const requests = crate.dependents.filter(({ features }) =>
    feature === undefined ? features.length === 0 : features.includes(feature),
  );
  const edges = edgePerDependent(crate);
  const forwards = edges.filter((edge) => feature !== undefined && edge.forwardedFeatures.has(feature));
  const own = [...crate.enabledFeatures]
    .filter((name) => feature === undefined || crate.declaredFeatures[name]?.includes(feature))
    .map((name) => ({ crate, feature: name }));
  const foreign = edges.flatMap((edge) => featuresReaching(edge, feature));
  return [
    ...requests.map(dependentNode),
    ...forwards.map(({ from }) => ({ crate: from })),
    ...[...own, ...foreign].sort((a, b) => (a.feature < b.feature ? -1 : a.feature > b.feature ? 1 : 0)),
  ];
}

/** The dependent's enabled features that switch on the dependency, or the given feature of it. */
function featuresReaching(
  { from, declaration }: Edge,
  feature: string | undefined,
): { crate: Crate; feature: string }[] {
  const { key } = declaration;
  const spellings = feature === undefined ? [`dep:${key}`] : [`${key}/${feature}`, `${key}?/${feature}`];
  return [...from.enabledFeatures]
    .filter((name) => from.declaredFeatures[name]?.some((entry) => spellings.includes(entry)))
    .map((name) => ({ crate: from, feature: name }));
}
