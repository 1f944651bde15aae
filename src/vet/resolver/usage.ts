import { type Criteria, type CriteriaSet, NO_CRITERIA } from "../criteria.ts";
import type { Entry } from "../store/model.ts";
import type { VetVersion } from "../version.ts";
import type { Assessment } from "./resolve.ts";
import { findChain, type Preference } from "./search.ts";

/** What the best chains of one crate's versions rest on. */
export interface Usage {
  /** Each entry, with the criteria for which it is needed. */
  readonly entries: ReadonlyMap<Entry, CriteriaSet>;
  readonly newExemptions: ReadonlyMap<VetVersion, CriteriaSet>;
  /** Whether an audit or publication is among them that imports.lock does not have yet. */
  readonly hasNewImports: boolean;
}

/** Undefined if a version fails, since there is then no telling which entries matter. */
export function usageOf(
  versions: readonly Assessment[],
  criteria: Criteria,
  preference: Preference,
): Usage | undefined {
  const entries = new Map<Entry, CriteriaSet>();
  const newExemptions = new Map<VetVersion, CriteriaSet>();
  let hasNewImports = false;
  for (const { node, required, steps, conflicts } of versions) {
    if (conflicts.length > 0) return undefined;
    for (const criterion of criteria.strongest(required)) {
      const chain = findChain(steps, criterion, node.version, preference);
      if (!chain) return undefined;
      if (chain.exempted !== undefined) include(newExemptions, chain.exempted, criterion.bit);
      for (const { grounds } of chain.steps) {
        const used = "publication" in grounds ? [grounds.entry, grounds.publication] : [grounds.entry];
        for (const entry of used) include(entries, entry, criterion.bit);
        hasNewImports ||= grounds.kind !== "unpublished" && used.some((entry) => entry.isFresh);
      }
    }
  }
  return { entries, newExemptions, hasNewImports };
}

function include<Key>(sets: Map<Key, CriteriaSet>, key: Key, more: CriteriaSet): void {
  sets.set(key, (sets.get(key) ?? NO_CRITERIA) | more);
}
