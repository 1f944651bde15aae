import { basename } from "node:path";
import { memoized } from "../../../base/memoize.ts";
import { HOST_TUPLE, tripleNamed } from "../../cargo/host.ts";
import { type PlatformTest, possibleRustflags, requireKnownTriple, rustcPlatform } from "../../cargo/rustc-platform.ts";
import { pathSource } from "../../cargo/source.ts";
import { builtInTriples } from "../../cargo/targets.ts";
import { assembleGraph } from "../assemble.ts";
import type { CrateGraph } from "../crate.ts";
import type { LockedGraph } from "../locked-graph.ts";
import { outlineOf } from "../outline.ts";
import type { GraphOptions, ProjectBase, Target } from "../project.ts";
import type { Resolution, ResolvedPackage } from "../resolution.ts";
import { resolve } from "../resolve.ts";
import { allRootsExcluded, exclusionOf, selectRoots } from "../roots.ts";
import { addDeclaration, type Selection, selectLink, selectPackage } from "../selection.ts";
import { targetsOf } from "../target-filter.ts";
import { appliesOn, type Build, type Side, sideOf, UnitFeatures, usesOf } from "./unit-features.ts";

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
    procMacros: new Set(
      resolution.packages.filter((_, index) => facts[index]?.isProcMacro && !facts[index].isMacroForTarget),
    ),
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

/** Lists the target and host of each build. Builds that no `[target]` table tells apart count once. */
function distinctPlatforms(project: ProjectBase, resolution: Resolution, options: GraphOptions): Build["platforms"][] {
  const { environment, cargoConfig } = project;
  const named = targetsOf(project, options);
  for (const { triple } of named) requireKnownTriple(triple);
  const hostTriple = requireKnownTriple(tripleNamed(options.host ?? HOST_TUPLE, environment));
  const host = memoized(rustcPlatform(hostTriple, [[]]));
  const tables = [
    ...new Set(resolution.packages.flatMap(usesOf).flatMap(({ declaration }) => declaration.target ?? [])),
  ];
  const signatureOf = (applies: PlatformTest): string => tables.map((table) => Number(applies(table))).join("");
  const bySignature = new Map<string, Build["platforms"]>();
  for (const { triple, features } of named.length > 0 ? named : everyTarget(project, hostTriple)) {
    const added = features.map((name) => `-Ctarget-feature=+${name}`);
    const flags = possibleRustflags(triple, environment, cargoConfig).map((list) => [...list, ...added]);
    const target = memoized(rustcPlatform(triple, flags));
    // Without `--target`, Cargo gives the flags to build scripts and procedural macros too.
    const mayBeNative = triple === hostTriple && (named.length === 0 || options.targetsArePolicy);
    for (const each of mayBeNative ? [host, target] : [host]) {
      bySignature.set(signatureOf(target) + signatureOf(each), { target, host: each });
    }
  }
  return [...bySignature.values()];
}

/** Lists the built-in targets, and those of a plain `cargo build`, which may be custom ones. */
function everyTarget({ environment, cargoConfig }: ProjectBase, hostTriple: string): Target[] {
  const configured = cargoConfig
    .words(["build", "target"])
    .map((name) => tripleNamed(basename(name, ".json"), environment));
  return [...new Set([...builtInTriples(), hostTriple, ...configured])].map((triple) => ({ triple, features: [] }));
}
