import { compareKeys } from "../order.ts";
import { failOn, type Problem } from "../problem.ts";
import { entriesOf } from "../store/entries.ts";
import { compareAudits, compareTrusts, compareWildcardAudits } from "../store/entry-order.ts";
import type { AggregatedEntry, AuditsFile, ByCrate, CriterionDefinition } from "../store/model.ts";

export interface AuditsSource {
  readonly url: string;
  readonly file: AuditsFile;
}

/** Merges audits files, and marks each entry with where it came from. */
export function aggregate(sources: readonly AuditsSource[]): AuditsFile {
  return {
    criteria: mergedCriteria(sources),
    wildcardAudits: merged(sources, (file) => file.wildcardAudits, compareWildcardAudits),
    audits: merged(sources, (file) => file.audits, compareAudits),
    trusted: merged(sources, (file) => file.trusted, compareTrusts),
  };
}

function merged<T extends AggregatedEntry>(
  sources: readonly AuditsSource[],
  section: (file: AuditsFile) => ByCrate<T>,
  compare: (a: T, b: T) => number,
): ByCrate<T> {
  const all = new Map<string, T[]>();
  for (const { url, file } of sources) {
    for (const [name, list] of section(file)) {
      all.set(name, [...entriesOf(all, name), ...list.map((entry) => marked(entry, url))].sort(compare));
    }
  }
  return all;
}

function mergedCriteria(sources: readonly AuditsSource[]): Map<string, CriterionDefinition> {
  const all = new Map<string, CriterionDefinition>();
  const problems: Problem[] = [];
  for (const { url, file } of sources) {
    for (const [name, definition] of file.criteria) {
      const first = all.get(name);
      const difference = first && differenceBetween(first, definition);
      if (!first) all.set(name, marked(definition, url));
      if (!difference) continue;
      problems.push({
        message: `the criterion '${name}' has ${difference} in ${first.aggregatedFrom.at(-1)} and in ${url}`,
        place: definition.place,
        remedy: "make the two definitions agree, or rename one",
      });
    }
  }
  failOn(problems);
  return all;
}

function differenceBetween(a: CriterionDefinition, b: CriterionDefinition): string | undefined {
  if (a.description !== b.description || a.descriptionUrl !== b.descriptionUrl) return "different descriptions";
  return compareKeys(a.implies, b.implies) === 0 ? undefined : "different `implies`";
}

function marked<T extends AggregatedEntry>(entry: T, url: string): T {
  return { ...entry, aggregatedFrom: [...entry.aggregatedFrom, url] };
}
