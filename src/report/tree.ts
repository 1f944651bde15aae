export interface TreeRow<Node> {
  readonly node: Node;
  readonly depth: number;
  readonly isLast: boolean;
  /** Its branches were listed further up. */
  readonly isRepeat: boolean;
}

/** Lists a tree depth first, without recursion. `branchesOf` answers "repeat" for a node that it has opened before. */
export function treeRows<Node>(
  top: Node,
  branchesOf: (node: Node, depth: number) => readonly Node[] | "repeat",
): TreeRow<Node>[] {
  const rows: TreeRow<Node>[] = [];
  const pending = [{ node: top, depth: 0, isLast: true }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { node, depth, isLast } = next;
    const branches = branchesOf(node, depth);
    rows.push({ node, depth, isLast, isRepeat: branches === "repeat" });
    if (branches === "repeat") continue;
    for (const [index, branch] of branches.toReversed().entries()) {
      pending.push({ node: branch, depth: depth + 1, isLast: index === 0 });
    }
  }
  return rows;
}

/** Rows below the depth `deepest` are not indented further, or a long chain would fill the screen with blanks. */
export function drawTree<Node>(
  rows: readonly TreeRow<Node>[],
  deepest: number,
  titleOf: (row: TreeRow<Node>) => string,
): string[] {
  const indents = ["", ""];
  return rows.map((row) => {
    const { depth, isLast } = row;
    if (depth === 0) return titleOf(row);
    const indent = indents[depth] ?? "";
    indents[depth + 1] = depth < deepest ? indent + (isLast ? "    " : "│   ") : indent;
    return `${indent}${isLast ? "└──" : "├──"} ${titleOf(row)}`;
  });
}
