import { onFailure } from "../../../base/failure.ts";
import { NO_CRITERIA, SAFE_TO_DEPLOY, SAFE_TO_RUN } from "../criteria.ts";
import type { Node } from "../graph/node.ts";
import type { Web } from "../remote/web.ts";
import { resolve } from "../resolver/resolve.ts";
import { gapIn } from "../resolver/search.ts";
import type { AuditsFile, Store } from "../store/model.ts";
import type { ReviewRange } from "./smallest-review.ts";

/** Finds the missing criteria that an audit of this range would supply, in the first store that misses any. */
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

const DEFINITIONS = "The binding definition is at https://mozilla.github.io/cargo-vet/built-in-criteria.html";

const BUILT_IN: ReadonlyMap<string, string> = new Map([
  [
    SAFE_TO_RUN,
    `Building, running and testing the crate on a workstation or in CI does nothing
unexpected: it leaves unrelated and sensitive files alone, installs and
reconfigures nothing, talks to no untrusted host and does not abuse the machine.
${DEFINITIONS}`,
  ],
  [
    SAFE_TO_DEPLOY,
    `The crate brings no serious vulnerability into software that faces untrusted
input. You need not follow all of its logic, but you must understand every
unsafe block and every use of files, the network, processes and the like well
enough to rule out that an attacker can turn them to harm under reasonable use.
Say in the notes where you used discretion. The same goes for the code that a
macro or build dependency generates.
${DEFINITIONS}`,
  ],
]);

/** Describes what an auditor vouches for by certifying a criterion. */
export async function meaningOf(name: string, { criteria }: AuditsFile, web: Web): Promise<string> {
  const { description = BUILT_IN.get(name), descriptionUrl } = criteria.get(name) ?? {};
  if (description !== undefined) return description;
  if (descriptionUrl === undefined) return "audits.toml does not describe it.";
  const unfetched = `It is described at ${descriptionUrl}, which cannot be fetched now.`;
  return web.text(descriptionUrl).catch(onFailure(() => unfetched));
}
