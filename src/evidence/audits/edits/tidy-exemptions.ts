import { type Criteria, type CriteriaSet, includesAll, NO_CRITERIA } from "../criteria.ts";
import type { Usage } from "../resolver/usage.ts";
import type { Exemption } from "../store/model.ts";
import type { VetVersion } from "../version.ts";

/** One crate's exemptions, each narrowed or widened to the criteria for which it is used, and the new ones. */
export function neededExemptions(
  existing: readonly Exemption[],
  usage: Usage | undefined,
  prunes: boolean,
  criteria: Criteria,
): Exemption[] {
  const created = (version: VetVersion, set: CriteriaSet): Exemption => ({
    version,
    criteria: criteria.namesOf(set),
    suggest: true,
    notes: undefined,
  });
  const kept = existing.flatMap((entry) => {
    const granted = criteria.setOf(entry.criteria);
    const wanted = (usage?.entries.get(entry) ?? NO_CRITERIA) | (prunes && usage ? NO_CRITERIA : granted);
    if (wanted === NO_CRITERIA) return prunes ? [] : [entry];
    if (entry.suggest || includesAll(granted, wanted)) return [{ ...entry, criteria: criteria.namesOf(wanted) }];
    // Nobody agreed to leave the further criteria out of the suggestions.
    return [{ ...entry, criteria: criteria.namesOf(granted) }, created(entry.version, wanted & ~granted)];
  });
  return [...kept, ...[...(usage?.newExemptions ?? [])].map(([version, set]) => created(version, set))];
}
