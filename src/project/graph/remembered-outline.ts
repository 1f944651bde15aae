import type { Pack } from "../../base/cache/pack.ts";
import { filterPlatform, outlineGraph } from "./build-graph.ts";
import type { LockedGraph } from "./locked-graph.ts";
import type { GraphOptions } from "./options.ts";
import type { Outline, Outlined } from "./outline.ts";
import type { ProjectBase } from "./project.ts";
import { describeInputs, describeOptions } from "./resolution-inputs.ts";
import { declaredPackage, resolve } from "./resolve.ts";

interface Remembered {
  readonly lockfile: string;
  readonly inputs: string;
  /** The position of each resolved package among the locked ones. */
  readonly order: readonly number[];
  readonly outline: Outline;
}

/**
 * Resolving features is a third of a large check, so its result is kept. Every input is still read, and that result is
 * used only if all of them are what they were.
 */
export async function rememberedOutline(
  project: ProjectBase,
  locked: LockedGraph,
  options: GraphOptions,
  pack: Pack | undefined,
): Promise<Outlined> {
  const nodes = locked.allNodes();
  if (!pack || !nodes || options.dropsEdge || project.workspace.overrides.paths.length > 0) {
    return resolveAndOutline(project, locked, options);
  }

  const table = pack.table(`graph ${await describeOptions(project, options)}`);
  const [lockfile, inputs] = [locked.lockfile.file.text, describeInputs(project.workspace, nodes, options)];
  // A pack is read only as this build wrote it, so its shapes are ours.
  const last = table.get("last") as Remembered | undefined;
  if (last?.lockfile === lockfile && last.inputs === inputs) {
    const members = new Set(locked.members);
    const ordered = last.order.map((position) => nodes[position]).filter((node) => node !== undefined);
    return { packages: ordered.map((node) => declaredPackage(node, members.has(node))), outline: last.outline };
  }
  const { packages, outline } = await resolveAndOutline(project, locked, options);
  const positions = new Map<unknown, number>(nodes.map((node, position) => [node.locked.place, position]));
  const order = packages.map(({ lockPlace }) => positions.get(lockPlace));
  if (order.every((position) => position !== undefined)) {
    table.set("last", { lockfile, inputs, order, outline } satisfies Remembered);
  }
  return { packages, outline };
}

async function resolveAndOutline(project: ProjectBase, locked: LockedGraph, options: GraphOptions): Promise<Outlined> {
  return outlineGraph(project, await filterPlatform(project, await resolve(locked, options), options), options);
}
