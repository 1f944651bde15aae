import { Failure } from "../../../base/failure.ts";
import { memoized } from "../../../base/memoize.ts";
import { Criteria, type CriteriaSet, isBuiltInCriterion, NO_CRITERIA } from "../criteria.ts";
import { mapEntries } from "../store/entries.ts";
import type { AuditsFile, Claim, CriteriaMap, CriterionDefinition, Import } from "../store/model.ts";
import { type AuditsSource, aggregate } from "./aggregate.ts";
import { readForeignAudits } from "./foreign-audits.ts";
import type { Web } from "./web.ts";

/** Fetches all that an import offers, translated to our criteria and marked as fresh. */
export async function fetchImport(entry: Import, ours: Criteria, web: Web): Promise<AuditsFile> {
  const sources = await Promise.all(entry.urls.map((url) => fetchSource(url, entry, ours, web)));
  const [only] = sources;
  return only && sources.length === 1 ? only.file : aggregate(sources);
}

async function fetchSource(url: string, entry: Import, ours: Criteria, web: Web): Promise<AuditsSource> {
  const foreign = readForeignAudits({ path: url, text: await web.text(url) }, web.environment);
  const translate = translator(new Criteria(foreign.criteria), entry.criteriaMap, ours);
  const localized = <T extends Claim>(list: readonly T[]): T[] =>
    list.map((claim) => ({ ...claim, criteria: translate(claim.criteria), isFresh: true }));
  const mapped = [...foreign.criteria].filter(([name]) => entry.criteriaMap.has(name));
  const file: AuditsFile = {
    criteria: new Map(await Promise.all(mapped.map(([name, definition]) => described(name, definition, web)))),
    audits: mapEntries(foreign.audits, (list, name) => (entry.exclude.includes(name) ? [] : localized(list))),
    wildcardAudits: mapEntries(foreign.wildcardAudits, localized),
    trusted: mapEntries(foreign.trusted, localized),
  };
  return { url, file };
}

/** Their criteria are expanded by their `implies`, then mapped; only the built-in ones map to anything by default. */
function translator(theirs: Criteria, map: CriteriaMap, ours: Criteria): (names: readonly string[]) => string[] {
  const oursFor = (name: string): CriteriaSet => ours.setOf(map.get(name) ?? (isBuiltInCriterion(name) ? [name] : []));
  const translate = memoized((set: CriteriaSet) =>
    ours.namesOf(theirs.members(set).reduce((all, { name }) => all | oursFor(name), NO_CRITERIA)),
  );
  return (names) => translate(theirs.setOf(names));
}

/** imports.lock keeps the text of each mapped criterion, so that a change of its meaning is noticed. */
async function described(
  name: string,
  definition: CriterionDefinition,
  web: Web,
): Promise<[string, CriterionDefinition]> {
  const { descriptionUrl, place } = definition;
  const description = definition.description ?? (descriptionUrl && (await web.text(descriptionUrl)));
  if (description === undefined) {
    throw new Failure(`the imported criterion '${name}' has no description`, {
      place,
      remedy: "ask its authors to describe it, or take it out of `criteria-map`",
    });
  }
  return [name, { ...definition, description, descriptionUrl: undefined, implies: [] }];
}
