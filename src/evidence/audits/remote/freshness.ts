import { compareTextLists } from "../order.ts";
import type { Problem } from "../problem.ts";
import { entriesOf, mapEntries } from "../store/entries.ts";
import { compareAudits, compareCoverage, compareSubjects, compareWildcardAudits } from "../store/entry-order.ts";
import type { AuditEntry, AuditsFile, ByCrate, StoreEntry } from "../store/model.ts";

/** Clears `isFresh` on the fetched entries that imports.lock already has. */
export function comparedWithLock(fetched: AuditsFile, locked: AuditsFile): AuditsFile {
  return {
    ...fetched,
    audits: unmarked(fetched.audits, locked.audits, [
      compareAudits,
      (a, b): number => compareGrants(a, b) || compareTextLists(a.who, b.who),
      compareGrants,
    ]),
    wildcardAudits: unmarked(fetched.wildcardAudits, locked.wildcardAudits, [compareWildcardAudits, compareCoverage]),
  };
}

function compareGrants(a: AuditEntry, b: AuditEntry): number {
  return compareSubjects(a, b) || compareTextLists(a.criteria, b.criteria);
}

/** Each locked entry accounts for the one fetched entry that is most like it. `comparisons` go from strict to loose. */
function unmarked<T extends StoreEntry>(
  fetched: ByCrate<T>,
  locked: ByCrate<T>,
  comparisons: readonly ((a: T, b: T) => number)[],
): ByCrate<T> {
  return mapEntries(fetched, (list, name) => {
    const unmatched = new Set(entriesOf(locked, name));
    const known = new Set<T>();
    for (const compare of comparisons) {
      for (const old of unmatched) {
        const match = list.find((entry) => !known.has(entry) && compare(entry, old) === 0);
        if (match && unmatched.delete(old)) known.add(match);
      }
    }
    return list.map((entry) => (known.has(entry) ? { ...entry, isFresh: false } : entry));
  });
}

export function changedCriteria(importName: string, fetched: AuditsFile, locked: AuditsFile): Problem[] {
  return [...locked.criteria].flatMap(([name, { description, place }]) => {
    const now = fetched.criteria.get(name);
    if (!now || now.description === description) return [];
    return {
      message: `the import '${importName}' has changed what its criterion '${name}' means`,
      place,
      notes: [`it was:\n${description ?? ""}`, `it is now:\n${now.description}`],
      remedy: "if your `criteria-map` still holds, run `deny vet regenerate imports`",
    };
  });
}
