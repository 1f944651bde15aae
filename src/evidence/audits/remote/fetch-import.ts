import type { Environment } from "../../../base/environment.ts";
import { Failure } from "../../../base/failure.ts";
import { memoized } from "../../../base/memoize.ts";
import type { TextFile } from "../../../base/place.ts";
import { Criteria, type CriteriaSet, isBuiltInCriterion, NO_CRITERIA } from "../criteria.ts";
import { sortedByKey } from "../order.ts";
import { NAMES, storeReader } from "../store/dialect.ts";
import { mapEntries } from "../store/entries.ts";
import type { AuditsFile, Claim, CriteriaMap, CriterionDefinition, Import } from "../store/model.ts";
import { readAudits } from "../store/read-audits.ts";
import { type AuditsSource, aggregate } from "./aggregate.ts";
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

/**
 * Reads another project's audits file, in its own criteria. It may come from a newer tool, so entries that cannot be
 * read are left out, with a warning; so are criteria that it does not define, and audits that it keeps to itself.
 */
export function readForeignAudits(file: TextFile, environment: Environment): AuditsFile {
  const skipped: string[] = [];
  const reader = storeReader(file, { onBadEntry: ({ message }): unknown => skipped.push(message) });
  // An answer that was cut off before its first table would take the import's violations with it.
  if (!["audits", "wildcard-audits", "trusted", "criteria"].some((table) => reader.has(table))) {
    throw new Failure(`${file.path} is not a file of audits: it has no [audits] table`, {
      remedy: "check the address, or try again later",
    });
  }
  const read = readAudits(reader);
  const isKnown = (name: string): boolean => isBuiltInCriterion(name) || read.criteria.has(name);
  const understood = <T extends Claim>(list: readonly T[], name: string): T[] =>
    list.flatMap((entry) => {
      const criteria = entry.criteria.filter(isKnown);
      if (criteria.length === 0) skipped.push(`${file.path}: an entry for ${name} has no criterion that is defined`);
      return criteria.length === 0 ? [] : [{ ...entry, criteria }];
    });

  const audits: AuditsFile = {
    criteria: new Map(
      [...read.criteria].map(([name, each]) => [name, { ...each, implies: each.implies.filter(isKnown) }]),
    ),
    audits: mapEntries(read.audits, (list, name) => understood(list, name).filter(({ importable }) => importable)),
    wildcardAudits: mapEntries(read.wildcardAudits, understood),
    trusted: mapEntries(read.trusted, understood),
  };
  if (skipped.length > 0) {
    environment.log("warn", `left out ${skipped.length} of the entries in ${file.path}; --verbose info says why`);
  }
  for (const reason of skipped) environment.log("info", reason);
  return audits;
}

const CARGO_VET_DIRECTORY = "https://raw.githubusercontent.com/mozilla/cargo-vet/main/registry.toml";

/** Fetches the names and addresses of the projects that offer their audits for import. */
export async function fetchPeerDirectory(web: Web): Promise<ReadonlyMap<string, readonly string[]>> {
  const url = web.environment.variables.DENY_VET_REGISTRY || CARGO_VET_DIRECTORY;
  const file = storeReader({ path: url, text: await web.text(url) });
  return new Map(sortedByKey(file.tableOrEmpty("registry").eachTable((entry) => entry.required("url", NAMES))));
}
