import type { ResolvedPackage } from "../resolution.ts";
import { addDeclaration, type Selection, selectLink, selectPackage } from "../selection.ts";
import { UnitFeatures } from "./unit-features.ts";
import { appliesOn, type Build, type Side, sideOf } from "./units.ts";

/** Adds what one build compiles for the roots, given the feature values that are asked of members. */
export function selectCompiled(
  selection: Selection,
  build: Build,
  roots: readonly ResolvedPackage[],
  requests: ReadonlyMap<ResolvedPackage, readonly string[]>,
): void {
  const features = new UnitFeatures(build, requests);
  const visited: Readonly<Record<Side, Set<ResolvedPackage>>> = { target: new Set(), host: new Set() };
  const pending = roots.map((root): [ResolvedPackage, Side] => [root, build.procMacros.has(root) ? "host" : "target"]);
  for (const [resolved, side] of pending) {
    if (visited[side].has(resolved)) continue;
    visited[side].add(resolved);
    const unit = features.unitOf(resolved, side);
    const selected = selectPackage(selection, resolved);
    for (const feature of unit.features) selected.features.add(feature);
    const compiled = unit.uses.filter(
      ({ declaration }) =>
        appliesOn(build, side, declaration) && (!declaration.optional || unit.activeKeys.has(declaration.key)),
    );
    for (const use of compiled) {
      const link = selectLink(selected, use.to);
      addDeclaration(link, use.declaration, use.to);
      const forwarded = [...(unit.forwarded.get(use.declaration.key) ?? [])];
      link.forwardedFeatures.push(...forwarded.filter((feature) => !link.forwardedFeatures.includes(feature)));
      pending.push([use.to, sideOf(build, side, use)]);
    }
  }
}
