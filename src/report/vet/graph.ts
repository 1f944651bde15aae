import {
  allDependencies,
  dependentsIn,
  isFromCratesIo,
  labelOf,
  type Node,
  nonDevDependencies,
} from "../../evidence/audits/graph/node.ts";
import { safeLine } from "../terminal/safe-text.ts";

/** Each package is drawn in the first group that has it, in that group's shape. */
const GROUPS = [
  { title: "roots", shape: ["{", "}"], has: (node: Node): boolean => node.isRoot },
  { title: "workspace-members", shape: ["[/", "/]"], has: (node: Node): boolean => node.isMember },
  { title: "first-party", shape: ["[", "]"], has: (node: Node): boolean => !isFromCratesIo(node) },
  { title: "third-party", shape: ["(", ")"], has: (): boolean => true },
] as const;

const GROUPS_AT_DEPTH = { roots: 1, workspace: 2, "first-party": 3, "first-party-and-directs": 3, full: 4 } as const;

export type Depth = keyof typeof GROUPS_AT_DEPTH;

/** Turns packages into their sorted positions among `all`. */
function indexer(all: readonly Node[]): (nodes: readonly Node[]) => number[] {
  const positions = new Map(all.map((node, index) => [node, index]));
  return (nodes) => nodes.map((node) => positions.get(node) ?? 0).sort((a, b) => a - b);
}

export function graphJson(nodes: readonly Node[]): string {
  const indices = indexer(nodes);
  const dependents = dependentsIn(nodes);
  const records = nodes.map((node) => ({
    name: node.name,
    version: node.version,
    normal_deps: indices(node.normal),
    build_deps: indices(node.build),
    dev_deps: indices(node.dev),
    normal_and_build_deps: indices(nonDevDependencies(node)),
    all_deps: indices(allDependencies(node)),
    reverse_deps: indices(dependents.get(node) ?? []),
    is_workspace_member: node.isMember,
    is_third_party: isFromCratesIo(node),
    is_root: node.isRoot,
    is_dev_only: node.isDevOnly,
  }));
  return JSON.stringify(records, null, 2);
}

export function graphMermaid(nodes: readonly Node[], depth: Depth): string {
  const indices = indexer(nodes);
  const groupOf = (node: Node): number => GROUPS.findIndex(({ has }) => has(node));
  const expanded = nodes.filter((node) => groupOf(node) < GROUPS_AT_DEPTH[depth]);
  const visible = new Set([
    ...expanded,
    ...(depth === "first-party-and-directs" ? expanded.flatMap(allDependencies) : []),
  ]);
  const groups = GROUPS.flatMap(({ title, shape: [open, close] }, group) => [
    `    subgraph ${title}`,
    ...nodes
      .filter((node) => visible.has(node) && groupOf(node) === group)
      .map((node) => `        node${indices([node])}${open}${labelOf(node)}${close}`),
    "    end",
  ]);
  const arrows = expanded.flatMap((node) =>
    indices(allDependencies(node).filter((each) => visible.has(each))).map(
      (to) => `    node${indices([node])} --> node${to}`,
    ),
  );
  return ["graph LR", ...groups, ...arrows].map(safeLine).join("\n");
}
