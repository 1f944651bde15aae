import type { TableReader } from "../../../base/toml/table-reader.ts";
import { sortedByKey } from "../order.ts";
import { COUNT, DAY, DELTA, NAMES, REQUIREMENT, VERSION } from "./dialect.ts";
import type {
  AuditEntry,
  AuditsFile,
  Claim,
  CriterionDefinition,
  Imported,
  Publication,
  PublisherId,
  TrustEntry,
  Unpublished,
  WildcardAudit,
} from "./model.ts";

const CLAIM_KEYS = ["criteria", "notes", "aggregated-from"];
const SUBJECT_KEYS = ["version", "delta", "violation"];
const AUDIT_KEYS = ["who", ...SUBJECT_KEYS, "importable", ...CLAIM_KEYS];
const TRUST_KEYS = ["user-id", "trusted-publisher", "start", "end", ...CLAIM_KEYS];
const WILDCARD_KEYS = ["who", "renew", ...TRUST_KEYS];

export function readAudits(file: TableReader): AuditsFile {
  file.noteOtherKeys(["criteria", "wildcard-audits", "audits", "trusted"]);
  return {
    criteria: file.tableOrEmpty("criteria").eachTable(readCriterion),
    wildcardAudits: file.tableOrEmpty("wildcard-audits").eachList(readWildcardAudit),
    audits: file.tableOrEmpty("audits").eachList(readAudit),
    trusted: file.tableOrEmpty("trusted").eachList((entry) => readTrust(entry, TRUST_KEYS)),
  };
}

function readPublisherId(entry: TableReader): PublisherId {
  const id = entry.optional("user-id", COUNT) ?? entry.string("trusted-publisher");
  if (id === undefined) throw entry.failure("needs a 'user-id' or a 'trusted-publisher'");
  return id;
}

function readCriterion(entry: TableReader): CriterionDefinition {
  entry.refuseOtherKeys(["description", "description-url", "implies", "aggregated-from"]);
  return {
    place: entry.place,
    description: entry.string("description"),
    descriptionUrl: entry.string("description-url"),
    implies: entry.optional("implies", NAMES) ?? [],
    aggregatedFrom: entry.optional("aggregated-from", NAMES) ?? [],
  };
}

function readAudit(entry: TableReader): AuditEntry {
  entry.refuseOtherKeys(AUDIT_KEYS);
  if (SUBJECT_KEYS.filter((key) => entry.has(key)).length !== 1) {
    throw entry.failure("needs exactly one of 'version', 'delta' and 'violation'");
  }
  const { place, criteria, notes, aggregatedFrom } = readClaim(entry, entry.optional("criteria", NAMES) ?? []);
  const who = entry.optional("who", NAMES) ?? [];
  const importable = entry.boolean("importable") ?? true;
  const versions = entry.optional("violation", REQUIREMENT);
  if (versions) return { kind: "violation", versions, who, importable, place, criteria, notes, aggregatedFrom };
  const { from, to } = entry.optional("delta", DELTA) ?? { from: undefined, to: entry.required("version", VERSION) };
  return { kind: "audit", from, to, who, importable, place, criteria, notes, aggregatedFrom };
}

function readWildcardAudit(entry: TableReader): WildcardAudit {
  const trust = readTrust(entry, WILDCARD_KEYS);
  return { ...trust, who: entry.optional("who", NAMES) ?? [], renew: entry.boolean("renew") };
}

function readTrust(entry: TableReader, keys: readonly string[]): TrustEntry {
  entry.noteOtherKeys(keys);
  return {
    ...readClaim(entry, entry.required("criteria", NAMES)),
    publisher: readPublisherId(entry),
    start: entry.required("start", DAY),
    end: entry.required("end", DAY),
  };
}

function readClaim(entry: TableReader, criteria: readonly string[]): Claim {
  return {
    place: entry.place,
    criteria,
    notes: entry.string("notes"),
    aggregatedFrom: entry.optional("aggregated-from", NAMES) ?? [],
  };
}

export function readImported(file: TableReader): Imported {
  file.noteOtherKeys(["unpublished", "publisher", "audits"]);
  return {
    unpublished: file.tableOrEmpty("unpublished").eachList(readUnpublished),
    publications: file.tableOrEmpty("publisher").eachList(readPublication),
    audits: new Map(sortedByKey(file.tableOrEmpty("audits").eachTable(readAudits))),
  };
}

function readUnpublished(entry: TableReader): Unpublished {
  entry.noteOtherKeys(["version", "audited_as"]);
  const version = entry.required("version", VERSION);
  return { place: entry.place, version, auditedAs: entry.required("audited_as", VERSION) };
}

function readPublication(entry: TableReader): Publication {
  entry.noteOtherKeys(["version", "when", "user-id", "user-login", "user-name", "trusted-publisher"]);
  const id = readPublisherId(entry);
  const login = typeof id === "string" ? id : entry.requiredString("user-login");
  return {
    place: entry.place,
    version: entry.required("version", VERSION),
    when: entry.required("when", DAY),
    publisher: { id, login, name: entry.string("user-name") },
  };
}
