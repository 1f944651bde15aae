import type { Enabler } from "../../project/graph/queries.ts";
import { safeLine } from "../terminal/safe-text.ts";
import { drawTree, type TreeRow } from "../tree.ts";
import { crateTitle } from "../wording.ts";

const DEEPEST_INDENT = 40;

export function kindPrefix(kind: Enabler["kind"]): string {
  return kind === "dev" || kind === "build" ? `(${kind}) ` : "";
}

export function nodeTitle({ crate, feature, kind }: Enabler): string {
  return safeLine(feature === undefined ? kindPrefix(kind) + crateTitle(crate) : `${crate.name} feature '${feature}'`);
}

export function treeLines(rows: readonly TreeRow<Enabler>[]): string[] {
  return drawTree(
    rows,
    DEEPEST_INDENT,
    ({ node, depth, isRepeat }) =>
      `${depth > DEEPEST_INDENT ? `[level ${depth}] ` : ""}${nodeTitle(node)}${isRepeat ? " (*)" : ""}`,
  );
}
