import { allDependencies, type Node } from "./node.ts";

/** Whether a package stays in the graph. */
export type GraphFilter = (node: Node, isThirdParty: boolean) => boolean;

/** The packages that pass, and that a member which passes reaches through others that do. */
export function filterGraph(nodes: readonly Node[], passes: (node: Node) => boolean): Node[] {
  const reached = new Set(nodes.filter((node) => node.isMember && passes(node)));
  for (const node of reached) for (const next of allDependencies(node)) if (passes(next)) reached.add(next);
  const copies = new Map(nodes.filter((node) => reached.has(node)).map((node) => [node, { ...node }]));
  const copiesOf = (list: readonly Node[]): Node[] => list.flatMap((node) => copies.get(node) ?? []);
  for (const copy of copies.values()) {
    Object.assign(copy, { normal: copiesOf(copy.normal), build: copiesOf(copy.build), dev: copiesOf(copy.dev) });
  }
  return [...copies.values()];
}
