import { groupBy } from "../../base/group-by.ts";
import { parseFeatureValue } from "../cargo/features.ts";
import type { Crate, CrateGraph, Edge, FeatureNode } from "./crate.ts";
import { type CrateOutline, type Outlined, UNUSED } from "./outline.ts";
import { featuresAskedBy } from "./selection.ts";

interface OpenCrate extends Crate {
  readonly dependencies: Edge[];
  readonly dependents: Edge[];
}

interface AssembledCrate {
  readonly crate: OpenCrate;
  readonly outline: CrateOutline;
  readonly hasDefault: boolean;
}

/** The index is the package's position. A package that is left out has no entry. */
type AssembledCrates = readonly (AssembledCrate | undefined)[];

const NO_FEATURES: readonly string[] = [];

export function assembleGraph({ packages, outline: outlines }: Outlined, isExact: boolean): CrateGraph {
  const crates: Crate[] = [];
  const parts: AssembledCrates = packages.map((declared, position) => {
    const outline = outlines[position];
    if (!outline) return undefined;
    const { name, version, source, checksum, manifest, isMember, lockPlace, declarations, declaredFeatures } = declared;
    const crate: OpenCrate = {
      name,
      version,
      source,
      checksum,
      manifest,
      isMember,
      isRoot: outline.isRoot,
      lockPlace,
      declarations,
      declaredFeatures,
      enabledFeatures: new Set(outline.features),
      dependencies: [],
      dependents: [],
      enables: (feature) => nodesEnabledBy(part, feature, parts, isExact),
    };
    const part: AssembledCrate = { crate, outline, hasDefault: outline.unified.includes("default") };
    crates.push(crate);
    return part;
  });
  for (const part of parts) if (part) connect(part, parts);
  const byName = groupBy(crates, ({ name }) => name);
  return {
    crates,
    roots: crates.filter(({ isRoot }) => isRoot),
    members: crates.filter(({ isMember }) => isMember),
    resolvedPackages: packages,
    isExact,
    named: (name) => byName.get(name) ?? [],
  };
}

function connect({ crate: from, outline }: AssembledCrate, parts: AssembledCrates): void {
  outline.edges.forEach((outlined) => {
    const target = parts[outlined[0]];
    const declaration = from.declarations[outlined[1]];
    if (!target || !declaration) throw new RangeError(`the outline of ${from.name} does not fit its declarations`);
    const { crate: to, hasDefault } = target;
    const features = featuresAskedBy(declaration, hasDefault);
    const forwardedFeatures = outlined[2] ?? NO_FEATURES;
    const edge = { from, to, kind: declaration.kind, declaration, features, forwardedFeatures };
    from.dependencies.push(edge);
    to.dependents.push(edge);
  });
}

function nodesEnabledBy(
  part: AssembledCrate,
  feature: string,
  parts: AssembledCrates,
  isExact: boolean,
): FeatureNode[] {
  const { crate: owner, outline } = part;
  return (owner.declaredFeatures.get(feature) ?? []).flatMap((text): FeatureNode[] => {
    const value = parseFeatureValue(text);
    if (value.kind === "feature") return [{ crate: owner, feature: value.feature }];
    if (isExact) {
      const edges = owner.dependencies.filter(({ declaration }) => declaration.key === value.key);
      return edges.map(({ to }) => ({ crate: to, feature: value.kind === "forward" ? value.feature : undefined }));
    }
    const crate = parts[firstTargetOf(part, value.key)]?.crate;
    if (!crate) return [];
    if (value.kind === "dependency") return crate.name === value.key ? [{ crate }] : [];
    const applies = crate.enabledFeatures.has(value.feature) && (!value.isWeak || outline.unified.includes(value.key));
    return applies ? [{ crate, feature: value.feature }] : [];
  });
}

/** Where a key stands for several packages, a feature means the first, as it does while pruning. */
function firstTargetOf({ crate, outline }: AssembledCrate, key: string): number {
  return Math.min(...outline.targets.filter((to, at) => to !== UNUSED && crate.declarations[at]?.key === key));
}
