import { type PlatformTest, rustcPlatform, rustflagsFor } from "../../cargo/rustc-platform.ts";
import { pathSource } from "../../cargo/source.ts";
import { builtInTriples, hostTriple } from "../../cargo/targets.ts";
import { assembleGraph } from "../assemble.ts";
import { remembering } from "../build-graph.ts";
import type { CrateGraph } from "../crate.ts";
import type { LockedGraph } from "../locked-graph.ts";
import type { GraphOptions } from "../options.ts";
import { outlineOf } from "../outline.ts";
import type { ProjectBase } from "../project.ts";
import type { Resolution } from "../resolution.ts";
import { resolve } from "../resolve.ts";
import { allRootsExcluded, exclusionOf, selectRoots } from "../roots.ts";
import type { Selection } from "../selection.ts";
import { selectCompiled } from "./compiled.ts";
import { type Build, usesOf } from "./units.ts";

/** The union, over the targets, of what Cargo builds for the roots on each target alone. */
export async function buildExactGraph(
  project: ProjectBase,
  locked: LockedGraph,
  options: GraphOptions,
): Promise<CrateGraph> {
  const { environment, workspace, store } = project;
  const whole = await resolve(locked, options);
  const excludes = exclusionOf(options);
  const selected = selectRoots(workspace, options).filter(
    ({ name, version, directory }) => !excludes({ name, version, source: pathSource(directory) }),
  );
  if (selected.length === 0) throw allRootsExcluded();
  const resolution = selected.length === workspace.members.length ? whole : await resolve(locked, options, selected);
  const roots = new Map(
    resolution.members.flatMap((member) => {
      const values = resolution.requests.get(member.manifest);
      return values ? [[member, values] as const] : [];
    }),
  );

  const facts = await store.facts(resolution.packages);
  const build: Omit<Build, "platforms"> = {
    separatesFeatures: workspace.resolver > 1,
    includesDev: !options.excludeDev,
    procMacros: new Set(resolution.packages.filter((_, index) => facts[index]?.isProcMacro)),
    admits: (dependent, { declaration, to }) =>
      !excludes(to) && !options.dropsEdge?.(dependent, declaration, dependent.isMember),
  };
  const host = remembering(rustcPlatform(options.host ?? hostTriple(environment), []));
  const selection: Selection = new Map();
  for (const target of distinctPlatforms(project, resolution, options)) {
    selectCompiled(selection, { ...build, platforms: { target, host } }, roots);
  }
  const graph = assembleGraph(outlineOf(resolution.packages, [...roots.keys()], selection), true);
  return { ...graph, resolvedPackages: whole.packages };
}

/** One of each group of targets that no `[target]` table in the resolution tells apart. No targets means all of rustc's. */
function distinctPlatforms(
  { environment, cargoConfig }: ProjectBase,
  resolution: Resolution,
  { targets = [] }: GraphOptions,
): PlatformTest[] {
  const tables = [
    ...new Set(resolution.packages.flatMap(usesOf).flatMap(({ declaration }) => declaration.target ?? [])),
  ];
  const wanted = targets.length > 0 ? targets : builtInTriples().map((triple) => ({ triple, features: [] }));
  const bySignature = new Map<string, PlatformTest>();
  for (const { triple, features } of wanted) {
    const flags = [
      ...rustflagsFor(triple, environment, cargoConfig),
      ...features.map((name) => `-Ctarget-feature=+${name}`),
    ];
    const applies = remembering(rustcPlatform(triple, flags));
    bySignature.set(tables.map((table) => Number(applies(table))).join(""), applies);
  }
  return [...bySignature.values()];
}
