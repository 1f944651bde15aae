import { memoized } from "../../base/memoize.ts";
import type { Dependency, Manifest } from "../cargo/package.ts";
import { evaluateCfg, hasPredicates, tryParsePlatform } from "../cargo/platform.ts";
import { lazy } from "../lazy.ts";
import { type Outlined, outlineOf } from "./outline.ts";
import type { GraphOptions, ProjectBase } from "./project.ts";
import { prune } from "./prune.ts";
import { keepLinks, type Resolution, type ResolvedPackage } from "./resolution.ts";
import { allRootsExcluded, exclusionOf, selectRoots } from "./roots.ts";
import type * as TargetFilter from "./target-filter.ts";

/** Works out the graph that cargo-deny would check. */
export async function outlineGraph(
  project: ProjectBase,
  resolution: Resolution,
  options: GraphOptions,
): Promise<Outlined> {
  const { excludeDev, dropsEdge } = options;
  const filter = await loadTargetFilter(options);
  const applies = memoized(filter ? filter.anyTargetFilter(filter.targetsOf(project, options)) : canEverApply);
  const keeps = (dependent: ResolvedPackage, declaration: Dependency): boolean =>
    (declaration.kind !== "dev" || !excludeDev) &&
    (declaration.target === undefined || applies(declaration.target)) &&
    !dropsEdge?.(dependent, declaration, dependent.isMember);

  const members = resolution.members.flatMap(({ manifest }) => manifest ?? []);
  const rootManifests = new Set<Manifest | undefined>(
    selectRoots({ ...project.workspace, members, current: resolution.current?.manifest }, options),
  );
  const roots = resolution.members.filter(({ manifest }) => rootManifests.has(manifest));
  const selection = prune(roots, { keeps, excludes: exclusionOf(options) });
  if (selection.size === 0) throw allRootsExcluded();
  return outlineOf(resolution.packages, roots, selection);
}

/** With exactly one target, cargo-deny first has Cargo drop what rustc's real `cfg` values rule out. */
export async function filterPlatform(
  project: ProjectBase,
  resolution: Resolution,
  options: GraphOptions,
): Promise<Resolution> {
  const test = (await loadTargetFilter(options))?.soleTargetTest(project, options);
  if (!test) return resolution;
  const applies = memoized(test);
  return keepLinks(resolution, ({ declarations }) =>
    declarations.some(({ target }) => target === undefined || applies(target)),
  );
}

/** Only an expression without predicates, such as `cfg(any())` or `cfg(false)`, is known to be false everywhere. */
function canEverApply(target: string): boolean {
  if (!/\(\s*\)|true|false/.test(target)) return true;
  const platform = tryParsePlatform(target);
  if (!platform || platform.kind === "triple") return true;
  return hasPredicates(platform) || evaluateCfg(platform, () => true) === true;
}

/** The table of targets is large, so it is loaded only for a run that names some. */
export async function loadTargetFilter({ targets }: GraphOptions): Promise<typeof TargetFilter | undefined> {
  return targets?.length ? lazy.targetFilter() : undefined;
}
