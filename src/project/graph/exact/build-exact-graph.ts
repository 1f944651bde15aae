import { pathSource } from "../../cargo/source.ts";
import { assembleGraph } from "../assemble.ts";
import type { CrateGraph } from "../crate.ts";
import type { LockedGraph } from "../locked-graph.ts";
import type { GraphOptions } from "../options.ts";
import { outlineOf } from "../outline.ts";
import type { ProjectBase } from "../project.ts";
import { resolve } from "../resolve.ts";
import { allRootsExcluded, exclusionOf, selectRoots } from "../roots.ts";
import type { Selection } from "../selection.ts";
import { selectCompiled } from "./compiled.ts";
import { distinctPlatforms } from "./platforms.ts";
import type { Build } from "./units.ts";

/** The union, over the targets, of what Cargo builds for the roots on each target alone. */
export async function buildExactGraph(
  project: ProjectBase,
  locked: LockedGraph,
  options: GraphOptions,
): Promise<CrateGraph> {
  const { cargoConfig, workspace, store } = project;
  const whole = await resolve(locked, options);
  const excludes = exclusionOf(options);
  const selected = selectRoots(workspace, options).filter(
    ({ name, version, directory }) => !excludes({ name, version, source: pathSource(directory) }),
  );
  if (selected.length === 0) throw allRootsExcluded();
  const isUnified = cargoConfig.string(["resolver", "feature-unification"]) === "workspace";
  const isWhole = isUnified || selected.length === workspace.members.length;
  const resolution = isWhole ? whole : await resolve(locked, options, selected);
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
