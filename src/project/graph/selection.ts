import { getOrInsert } from "../../base/memoize.ts";
import type { Dependency } from "../cargo/package.ts";
import type { ResolvedPackage } from "./resolution.ts";

export interface SelectedPackage {
  readonly features: Set<string>;
  readonly links: Map<ResolvedPackage, SelectedLink>;
}

export interface SelectedLink {
  readonly declarations: Dependency[];
  readonly forwardedFeatures: string[];
}

/** A selection is the part of a resolution that becomes the graph. */
export type Selection = Map<ResolvedPackage, SelectedPackage>;

export function selectPackage(selection: Selection, resolved: ResolvedPackage): SelectedPackage {
  return getOrInsert(selection, resolved, () => ({ features: new Set<string>(), links: new Map() }));
}

export function selectLink({ links }: SelectedPackage, to: ResolvedPackage): SelectedLink {
  return getOrInsert(links, to, () => ({ declarations: [], forwardedFeatures: [] }));
}

/** Adds a declaration unless the link has one of the same kind and target. Gives the features that it newly asks for. */
export function addDeclaration(
  { declarations }: SelectedLink,
  declaration: Dependency,
  to: ResolvedPackage,
): readonly string[] {
  const { kind, target } = declaration;
  if (declarations.some((other) => other.kind === kind && other.target === target)) return [];
  declarations.push(declaration);
  return featuresAskedBy(declaration, to.enabledFeatures.has("default"));
}

const ONLY_DEFAULT: readonly string[] = ["default"];

/** The result includes `default` if the declaration asks for it and the package has it. */
export function featuresAskedBy({ features, defaultFeatures }: Dependency, hasDefault: boolean): readonly string[] {
  if (!defaultFeatures || !hasDefault) return features;
  return features.length === 0 ? ONLY_DEFAULT : features.concat(ONLY_DEFAULT);
}
