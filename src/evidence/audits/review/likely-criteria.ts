import { NO_CRITERIA } from "../criteria.ts";
import type { Node } from "../graph/node.ts";
import { gapIn } from "../resolver/gap.ts";
import { resolve } from "../resolver/resolve.ts";
import type { Store } from "../store/model.ts";
import type { ReviewRange } from "./smallest-review.ts";

/** The missing criteria that an audit of this range would supply, in the first store that misses any. */
export function likelyCriteria(
  nodes: readonly Node[],
  stores: readonly Store[],
  name: string,
  range: ReviewRange,
): string[] {
  for (const store of stores) {
    const { criteria, assessments } = resolve(nodes, store);
    let supplied = NO_CRITERIA;
    for (const { node, missing, steps } of assessments.filter((each) => each.node.name === name)) {
      for (const criterion of criteria.members(missing)) {
        const { vetted, leading } = gapIn(steps, criterion, node.version);
        if (vetted.has(range.from) && leading.has(range.to)) supplied |= criterion.bit;
      }
    }
    if (supplied !== NO_CRITERIA) return criteria.namesOf(supplied);
  }
  return [];
}
