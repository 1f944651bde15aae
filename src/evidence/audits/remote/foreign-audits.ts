import type { Environment } from "../../../base/environment.ts";
import { Failure } from "../../../base/failure.ts";
import type { TextFile } from "../../../base/place.ts";
import { isBuiltInCriterion } from "../criteria.ts";
import { sortedByKey } from "../order.ts";
import { NAMES, storeReader } from "../store/dialect.ts";
import { mapEntries } from "../store/entries.ts";
import type { AuditsFile, Claim } from "../store/model.ts";
import { readAudits } from "../store/read-audits.ts";
import type { Web } from "./web.ts";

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
