import type { CacheTables } from "../../base/cache/tables.ts";
import { filterPlatform, outlineGraph } from "./build-graph.ts";
import type { LockedGraph } from "./locked-graph.ts";
import type { GraphOutline, Outlined } from "./outline.ts";
import type { GraphOptions, ProjectBase } from "./project.ts";
import { describeInputs, describeOptions } from "./resolution-inputs.ts";
import { declaredPackage, resolve } from "./resolve.ts";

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
