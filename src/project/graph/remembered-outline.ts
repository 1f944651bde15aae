import type { CacheTables } from "../../base/cache/tables.ts";
import type { Dependency } from "../cargo/package.ts";
import type { Workspace } from "../cargo/workspace.ts";
import { filterPlatform, loadTargetFilter, outlineGraph } from "./build-graph.ts";
import type { LockedGraph, LockedNode } from "./locked-graph.ts";
import type { GraphOutline, Outlined } from "./outline.ts";
import type { GraphOptions, ProjectBase } from "./project.ts";
import { declaredPackage, resolve } from "./resolve.ts";
import { selectRoots } from "./roots.ts";

interface Remembered {
  /** This gives the position of each resolved package among the locked ones. */
  readonly order: readonly number[];
  readonly outline: GraphOutline;
}

/**
 * Resolving features is a third of a large check, so its result is kept. Every input is still read, and that result is
 * used only if all of them are what they were.
 */
export async function rememberedOutline(
  project: ProjectBase,
  locked: LockedGraph,
  options: GraphOptions,
  tables: CacheTables | undefined,
): Promise<Outlined> {
  const nodes = locked.allNodes();
  if (!tables || !nodes || options.dropsEdge || project.workspace.overrides.paths.length > 0) {
    return resolveAndOutline(project, locked, options);
  }

  const table = tables.table<Remembered>(`graph ${await describeOptions(project, options)}`);
  const stamp = `${locked.lockfile.file.text}\0${describeInputs(project.workspace, nodes, options)}`;
  const last = table.get("last", stamp);
  if (last) {
    const members = new Set(locked.members);
    const ordered = last.order.map((position) => nodes[position]).filter((node) => node !== undefined);
    return { packages: ordered.map((node) => declaredPackage(node, members.has(node))), outline: last.outline };
  }
  const { packages, outline } = await resolveAndOutline(project, locked, options);
  const positions = new Map<unknown, number>(nodes.map((node, position) => [node.locked.place, position]));
  const order = packages.map(({ lockPlace }) => positions.get(lockPlace));
  if (order.every((position) => position !== undefined)) {
    table.set("last", { order, outline }, stamp);
  }
  return { packages, outline };
}

async function resolveAndOutline(project: ProjectBase, locked: LockedGraph, options: GraphOptions): Promise<Outlined> {
  return outlineGraph(project, await filterPlatform(project, resolve(locked, options), options), options);
}

/** The type makes sure that a new option is not forgotten. */
async function describeOptions(project: ProjectBase, options: GraphOptions): Promise<string> {
  const { workspace, exclude, features, allFeatures, noDefaultFeatures, excludeDev, excludeUnpublished } = options;
  const filter = await loadTargetFilter(options);
  const targets = filter?.targetsOf(project, options);
  const all: Record<Exclude<keyof GraphOptions, "exact" | "host" | "targetsArePolicy" | "dropsEdge">, unknown> = {
    workspace,
    targets,
    exclude,
    features,
    allFeatures,
    noDefaultFeatures,
    excludeDev,
    excludeUnpublished,
  };
  return JSON.stringify([all, filter?.soleTarget(project, options)]);
}

/** Describes every input of resolution besides the lockfile and the options. */
function describeInputs(workspace: Workspace, nodes: readonly LockedNode[], options: GraphOptions): string {
  const { current, members, resolver, overrides } = workspace;
  return JSON.stringify([
    resolver,
    current?.directory,
    [members, selectRoots(workspace, options)].map((manifests) => manifests.map(({ directory }) => directory)),
    overrides.patches.map((patch) => [patch.patchedUrl, describeDependency(patch.dependency), !patch.overriddenBy]),
    overrides.replacements.map(({ replaced, dependency }) => [replaced, describeDependency(dependency)]),
    nodes.map((node) => node.stamp ?? describeNode(node)),
  ]);
}

function describeNode({ package: { manifest }, declarations, features }: LockedNode): unknown {
  return [
    declarations.map(describeDependency),
    [...features.keys()].map((name) => [name, features.get(name)]),
    manifest && [manifest.directory, manifest.hasLibrary()],
  ];
}

function describeDependency(dependency: Dependency): unknown {
  const { source } = dependency;
  return { ...dependency, source: source?.kind === "path" ? source.directory : source?.id, origin: undefined };
}
