import type { Enabler } from "../../project/graph/queries.ts";
import type { TreeRow } from "../inclusion/tree.ts";
import { safeLine } from "../terminal/safe-text.ts";
import { crateTitle } from "../wording.ts";

// Deeper rows are not indented further, or a long chain would fill the screen with blanks.
const DEEPEST_INDENT = 40;

export function kindPrefix(kind: Enabler["kind"]): string {
  return kind === "dev" || kind === "build" ? `(${kind}) ` : "";
}

export function nodeTitle({ crate, feature, kind }: Enabler): string {
  return safeLine(feature === undefined ? kindPrefix(kind) + crateTitle(crate) : `${crate.name} feature '${feature}'`);
}

export function treeLines(rows: readonly TreeRow[]): string[] {
  const indents = ["", ""];
  return rows.map(({ node, depth, isLast, isRepeat }) => {
    const title = nodeTitle(node) + (isRepeat ? " (*)" : "");
    if (depth === 0) return title;
    const indent = indents[depth] ?? "";
    indents[depth + 1] = depth < DEEPEST_INDENT ? indent + (isLast ? "    " : "│   ") : indent;
    return `${indent}${isLast ? "└──" : "├──"} ${depth > DEEPEST_INDENT ? `[level ${depth}] ` : ""}${title}`;
  });
}
