import { pathSource } from "../../cargo/source.ts";
import { assembleGraph } from "../assemble.ts";
import type { CrateGraph } from "../crate.ts";
import type { LockedGraph } from "../locked-graph.ts";
import { outlineOf } from "../outline.ts";
import type { GraphOptions, ProjectBase } from "../project.ts";
import type { ResolvedPackage } from "../resolution.ts";
import { resolve } from "../resolve.ts";
import { allRootsExcluded, exclusionOf, selectRoots } from "../roots.ts";
import { addDeclaration, type Selection, selectLink, selectPackage } from "../selection.ts";
import { distinctPlatforms } from "./platforms.ts";
import { appliesOn, type Build, type Side, sideOf, UnitFeatures } from "./unit-features.ts";

/** The graph is the union of what Cargo builds for the roots on each target alone. */
export async function buildExactGraph(
  project: ProjectBase,
  locked: LockedGraph,
  options: GraphOptions,
): Promise<CrateGraph> {
  const { cargoConfig, workspace, store } = project;
  const whole = resolve(locked, options);
  const excludes = exclusionOf(options);
  const selected = selectRoots(workspace, options).filter(
    ({ name, version, directory }) => !excludes({ name, version, source: pathSource(directory) }),
  );
  if (selected.length === 0) throw allRootsExcluded();
  const isUnified = cargoConfig.string(["resolver", "feature-unification"]) === "workspace";
  const isWhole = isUnified || selected.length === workspace.members.length;
  const resolution = isWhole ? whole : resolve(locked, options, selected);
  const requests = new Map(
    resolution.members.flatMap((member) => {
      const values = resolution.requests.get(member.manifest);
      return values ? [[member, values] as const] : [];
    }),
  );
  const roots = resolution.members.filter(({ manifest }) => manifest && selected.includes(manifest));

  const facts = await store.facts(resolution.packages);
  const build: Omit<Build, "platforms"> = {
    separatesFeatures: workspace.resolver > 1,
    includesDev: !options.excludeDev,
    procMacros: new Set(resolution.packages.filter((_, index) => facts[index]?.isProcMacro)),
    admits: (dependent, { declaration, to }) =>
      !excludes(to) && !options.dropsEdge?.(dependent, declaration, dependent.isMember),
  };
  const selection: Selection = new Map();
  for (const platforms of distinctPlatforms(project, resolution, options)) {
    selectCompiled(selection, { ...build, platforms }, roots, requests);
  }
  const graph = assembleGraph(outlineOf(resolution.packages, roots, selection), true);
  return { ...graph, resolvedPackages: whole.packages };
}

/** Adds what one build compiles for the roots, given the feature values that are asked of members. */
function selectCompiled(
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
