import { compareTextLists } from "../order.ts";
import type { Problem } from "../problem.ts";
import { entriesOf, mapEntries } from "../store/entries.ts";
import { compareCoverage, compareSubjects } from "../store/entry-order.ts";
import type { AuditsFile, ByCrate, Entry } from "../store/model.ts";

/** A fetched import, with the entries that imports.lock already has no longer marked as fresh. */
export function comparedWithLock(fetched: AuditsFile, locked: AuditsFile): AuditsFile {
  return {
    ...fetched,
    audits: unmarked(
      fetched.audits,
      locked.audits,
      (a, b) => compareSubjects(a, b) || compareTextLists(a.criteria, b.criteria),
    ),
    wildcardAudits: unmarked(fetched.wildcardAudits, locked.wildcardAudits, compareCoverage),
  };
}

/** Each locked entry accounts for one fetched entry. */
function unmarked<T extends Entry>(
  fetched: ByCrate<T>,
  locked: ByCrate<T>,
  compare: (a: T, b: T) => number,
): ByCrate<T> {
  return mapEntries(fetched, (list, name) => {
    const unmatched = new Set(entriesOf(locked, name));
    return list.map((entry) => {
      const match = [...unmatched].find((other) => compare(entry, other) === 0);
      return match && unmatched.delete(match) ? { ...entry, isFresh: false } : entry;
    });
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
