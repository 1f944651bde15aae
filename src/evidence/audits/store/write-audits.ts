import { type Ordering, sortedByKey } from "../order.ts";
import { compareAudits, compareTrusts, compareWildcardAudits } from "./entry-order.ts";
import type { AuditEntry, AuditsFile, ByCrate, PublisherId, TrustEntry } from "./model.ts";
import { block, header, oneOrMany, type TomlRecord } from "./toml-blocks.ts";

/** These names go in a comment after each known `user-id`. */
export type UserNames = ReadonlyMap<PublisherId, string>;

/** Writes an audits file in cargo-vet's layout, at the top of a document or below `path`. */
export function writeAudits(file: AuditsFile, users: UserNames, path: readonly string[] = []): string {
  const criteria = sortedByKey(file.criteria).map(([name, definition]) =>
    block(header(...path, "criteria", name), {
      description: definition.description,
      "description-url": definition.descriptionUrl,
      implies: noneOneOrMany(definition.implies),
      "aggregated-from": noneOneOrMany(definition.aggregatedFrom),
    }),
  );
  const wildcards = writeEntries([...path, "wildcard-audits"], file.wildcardAudits, compareWildcardAudits, (entry) => ({
    who: noneOneOrMany(entry.who),
    ...trustFields(entry, users, entry.renew),
  }));
  const audits = writeEntries([...path, "audits"], file.audits, compareAudits, auditFields);
  const trusted = writeEntries([...path, "trusted"], file.trusted, compareTrusts, (entry) => trustFields(entry, users));
  return criteria.join("") + wildcards + (audits || block(header(...path, "audits"), {})) + trusted;
}

export function writeEntries<T>(
  path: readonly string[],
  entries: ByCrate<T>,
  compare: Ordering<T>,
  fieldsOf: (entry: T) => TomlRecord,
): string {
  let text = "";
  for (const [name, list] of sortedByKey(entries)) {
    const title = `[${header(...path, name)}]`;
    for (const entry of list.toSorted(compare)) text += block(title, fieldsOf(entry));
  }
  return text;
}

export function auditFields(entry: AuditEntry): TomlRecord {
  const audit = entry.kind === "audit" ? entry : undefined;
  return {
    who: noneOneOrMany(entry.who),
    criteria: oneOrMany(entry.criteria),
    version: audit && audit.from === undefined ? audit.to : null,
    delta: audit?.from === undefined ? null : `${audit.from} -> ${audit.to}`,
    violation: entry.kind === "violation" ? entry.versions : null,
    importable: entry.importable ? null : false,
    notes: entry.notes ?? null,
    "aggregated-from": noneOneOrMany(entry.aggregatedFrom),
  };
}

function trustFields(entry: TrustEntry, users: UserNames, renew?: boolean): TomlRecord {
  const { publisher } = entry;
  // A control character in a user's name would end the comment.
  const user = users.get(publisher)?.replace(/[^\t -~\u0080-\uffff]/g, " ");
  return {
    criteria: oneOrMany(entry.criteria),
    "user-id": typeof publisher === "number" ? { toml: `${publisher}${user === undefined ? "" : ` # ${user}`}` } : null,
    "trusted-publisher": typeof publisher === "string" ? publisher : null,
    start: entry.start,
    end: entry.end,
    renew,
    notes: entry.notes,
    "aggregated-from": noneOneOrMany(entry.aggregatedFrom),
  };
}

function noneOneOrMany(items: readonly string[]): string | readonly string[] | undefined {
  return items.length === 0 ? undefined : oneOrMany(items);
}
