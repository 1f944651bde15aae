import type { Dependency } from "../cargo/package.ts";
import type { ResolvedPackage } from "./resolution.ts";

/** What is kept of one package of a resolution. */
export interface SelectedPackage {
  readonly features: Set<string>;
  readonly links: Map<ResolvedPackage, SelectedLink>;
}

export interface SelectedLink {
  readonly declarations: Dependency[];
  readonly forwardedFeatures: Set<string>;
}

/** The part of a resolution that becomes the graph. */
export type Selection = Map<ResolvedPackage, SelectedPackage>;

export function selectPackage(selection: Selection, resolved: ResolvedPackage): SelectedPackage {
  let selected = selection.get(resolved);
  if (!selected) {
    selected = { features: new Set(), links: new Map() };
    selection.set(resolved, selected);
  }
  return selected;
}

export function selectLink({ links }: SelectedPackage, to: ResolvedPackage): SelectedLink {
  let link = links.get(to);
  if (!link) {
    link = { declarations: [], forwardedFeatures: new Set() };
    links.set(to, link);
  }
  return link;
}

/** Adds a declaration unless the link has one of the same kind and target; says whether it did. */
export function addDeclaration({ declarations }: SelectedLink, declaration: Dependency): boolean {
  if (declarations.some(({ kind, target }) => kind === declaration.kind && target === declaration.target)) return false;
  declarations.push(declaration);
  return true;
}

/** The features that a declaration asks for, `default` included. */
export function featuresAskedBy({ features, defaultFeatures }: Dependency, to: ResolvedPackage): readonly string[] {
  const named = features.includes("") ? features.filter(Boolean) : features;
  return defaultFeatures && to.enabledFeatures.has("default") ? [...named, "default"] : named;
}
