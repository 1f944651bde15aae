import { Failure } from "../../../base/failure.ts";
import { placeBelow } from "../../../base/place.ts";
import { didYouMean } from "../../../policy/diagnostics/nearest.ts";
import { Criteria, SAFE_TO_DEPLOY, SAFE_TO_RUN } from "../criteria.ts";
import { type Day, yearAfter } from "../days.ts";
import { allEntries } from "./entries.ts";
import type { Store, StoreEntry } from "./model.ts";

/** A mention is a list of criteria, and the keys below its entry that lead to it. */
type CriteriaMention = readonly [entry: StoreEntry, names: readonly string[] | undefined, ...keys: string[]];

/** Finds what makes a well-formed store unusable. */
export function flawsIn(store: Store, today: Day): Failure[] {
  const flaws = [...unknownCriteria(store), ...lateWildcardAudits(store, today)];
  if (flaws.length > 0) return flaws;
  try {
    new Criteria(store.audits.criteria);
    return [];
  } catch (error) {
    if (error instanceof Failure) return [error];
    throw error;
  }
}

function unknownCriteria(store: Store): Failure[] {
  const known = new Set([SAFE_TO_RUN, SAFE_TO_DEPLOY, ...store.audits.criteria.keys()]);
  const flaws: Failure[] = [];
  for (const [{ place }, names = [], ...keys] of mentionsIn(store, known)) {
    for (const name of names.filter((each) => !known.has(each))) {
      flaws.push(
        new Failure(`there is no criterion named '${name}'`, {
          place: place && placeBelow(place, ...keys),
          notes: [`the criteria are ${[...known].join(", ")}`],
          remedy: didYouMean(name, known) ?? `define it in audits.toml, as [criteria.${name}]`,
        }),
      );
    }
  }
  return flaws;
}

/** Audits and exemptions are many, so only the faulty ones are listed. */
function mentionsIn({ config, audits }: Store, known: ReadonlySet<string>): CriteriaMention[] {
  const claims = [...allEntries(config.exemptions), ...allEntries(audits.audits), ...allEntries(audits.wildcardAudits)];
  return [
    ...claims
      .filter((entry) => !entry.criteria.every((name) => known.has(name)))
      .map((entry): CriteriaMention => [entry, entry.criteria, "criteria"]),
    ...[...audits.criteria.values()].map((entry): CriteriaMention => [entry, entry.implies, "implies"]),
    ...allEntries(config.policies).flatMap((policy): CriteriaMention[] => [
      [policy, policy.criteria, "criteria"],
      [policy, policy.devCriteria, "dev-criteria"],
      ...[...policy.dependencyCriteria].map(
        ([key, names]): CriteriaMention => [policy, names, "dependency-criteria", key],
      ),
    ]),
  ];
}

function lateWildcardAudits({ audits }: Store, today: Day): Failure[] {
  const limit = yearAfter(today);
  return allEntries(audits.wildcardAudits)
    .filter(({ end }) => end > limit)
    .map(
      ({ end, place }) =>
        new Failure(`a wildcard audit ends on ${end}, more than a year from now`, {
          place: place && placeBelow(place, "end"),
          remedy: `end it by ${limit}, and extend it later with \`deny vet renew\``,
        }),
    );
}
