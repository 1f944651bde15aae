import { type Criteria, type CriteriaSet, NO_CRITERIA } from "../criteria.ts";
import type { StoreEntry } from "../store/model.ts";
import type { VetVersion } from "../version.ts";
import type { Assessment } from "./resolve.ts";
import { findChain, type Preference } from "./search.ts";
import type { AuditStep } from "./steps.ts";

/** The best chains of one crate's versions rest on these entries. */
export interface Usage {
  /** Each entry maps to the criteria for which it is needed. */
  readonly entries: ReadonlyMap<StoreEntry, CriteriaSet>;
  readonly newExemptions: ReadonlyMap<VetVersion, CriteriaSet>;
  /** The entries include an audit or publication that imports.lock does not have yet. */
  readonly hasNewImports: boolean;
}

/** The result is undefined if a version fails, since it is then unknown which entries matter. */
export function usageOf(
  versions: readonly Assessment[],
  criteria: Criteria,
  preference: Preference,
): Usage | undefined {
  if (versions.some(({ conflicts }) => conflicts.length > 0)) return undefined;
  const entries = new Map<StoreEntry, CriteriaSet>();
  const newExemptions = new Map<VetVersion, CriteriaSet>();
  for (const { node, required, steps } of versions) {
    for (const criterion of criteria.strongest(required)) {
      const chain = findChain(steps, criterion, node.version, preference);
      if (!chain) return undefined;
      if (chain.exempted !== undefined) include(newExemptions, chain.exempted, criterion.bit);
      for (const entry of chain.steps.flatMap(entriesBehind)) include(entries, entry, criterion.bit);
    }
  }
  const hasNewImports = [...entries.keys()].some((entry) => entry.isFresh && !("auditedAs" in entry));
  return { entries, newExemptions, hasNewImports };
}

function entriesBehind({ grounds }: AuditStep): StoreEntry[] {
  return "publication" in grounds ? [grounds.entry, grounds.publication] : [grounds.entry];
}

function include<Key>(sets: Map<Key, CriteriaSet>, key: Key, more: CriteriaSet): void {
  sets.set(key, (sets.get(key) ?? NO_CRITERIA) | more);
}
