import type { DeclaredPackage, ResolvedPackage } from "./resolution.ts";
import type { Selection } from "./selection.ts";

/**
 * An outline is the shape of a graph as plain data, which survives JSON. It has an entry for each package of a
 * resolution, null for one that is left out, and refers to packages and their declarations by position.
 */
export type GraphOutline = readonly (CrateOutline | null)[];

export interface Outlined {
  readonly packages: readonly DeclaredPackage[];
  readonly outline: GraphOutline;
}

export interface CrateOutline {
  readonly isRoot: boolean;
  readonly features: readonly string[];
  /** Cargo unifies these features over the whole workspace. */
  readonly unified: readonly string[];
  /** Each declaration maps to the package that it resolves to, even if the edge is dropped, or else to `UNUSED`. */
  readonly targets: readonly number[];
  readonly edges: readonly EdgeOutline[];
}

type EdgeOutline = readonly [to: number, declaration: number, forwardedFeatures?: readonly string[]];

export const UNUSED = -1;

export function outlineOf(
  packages: readonly ResolvedPackage[],
  roots: readonly ResolvedPackage[],
  selection: Selection,
): Outlined {
  const positions = new Map(packages.map((resolved, position) => [resolved, position]));
  const rootSet = new Set(roots);
  const outline = packages.map((resolved) => {
    const selected = selection.get(resolved);
    if (!selected) return null;
    const { declarations } = resolved;
    const targets = declarations.map(() => UNUSED);
    const edges: EdgeOutline[] = [];
    resolved.links.forEach((link) => {
      const to = positions.get(link.to) ?? UNUSED;
      link.declarations.forEach((declaration) => {
        targets[declarations.indexOf(declaration)] = to;
      });
      const kept = selection.has(link.to) ? selected.links.get(link.to) : undefined;
      kept?.declarations.forEach((declaration) => {
        const position = declarations.indexOf(declaration);
        edges.push(kept.forwardedFeatures.length > 0 ? [to, position, kept.forwardedFeatures] : [to, position]);
      });
    });
    const [features, unified] = [[...selected.features], [...resolved.enabledFeatures]];
    return { isRoot: rootSet.has(resolved), features, unified, targets, edges };
  });
  return { packages, outline };
}
