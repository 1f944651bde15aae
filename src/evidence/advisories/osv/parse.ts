import { isDate } from "../../../base/calendar.ts";
import { Failure, messageOf } from "../../../base/failure.ts";
import { groupBy } from "../../../base/group-by.ts";
import type { TextFile } from "../../../base/place.ts";
import { isTable } from "../../../base/toml/parse.ts";
import { type Advisory, type Affected, canonicalName, MALICIOUS, pageOf } from "../advisory.ts";
import { RATINGS, type Rating } from "../cvss/rating.ts";
import { highestScoring } from "../cvss/score.ts";
import { type AffectedVersions, EVENT_KINDS, type RangeEvent, safeVersionsOf } from "./ranges.ts";

const ECOSYSTEM = "crates.io";
/** This weakness is "embedded malicious code". */
const MALWARE_CWE = "CWE-506";
/** With this date, an expiry that counts from the record's date has passed. */
const NO_DATE = "1970-01-01";

export interface OsvRecord {
  /** The time of the last change, in epoch milliseconds. */
  readonly modified: number;
  /** There is one for each crate that the record names. */
  readonly advisories: readonly Advisory[];
}

/** Reads one record in the format of ossf/osv-schema. Unknown keys pass, since the format grows. */
export function parseOsvRecord(file: TextFile): OsvRecord {
  const record = JsonObject.of(file);
  const id = record.requiredString("id");
  if (!/^[01](?:\.|$)/.test(record.string("schema_version") ?? "1"))
    throw record.invalid("schema_version", "is of a later major version than 1");
  const entries = record.objects("affected").filter((entry) => {
    const ecosystem = entry.has("package") ? entry.object("package").requiredString("ecosystem") : undefined;
    return ecosystem?.toLowerCase() === ECOSYSTEM;
  });
  const byCrate = groupBy(entries, (entry) => canonicalName(entry.object("package").requiredString("name")));
  const shared = byCrate.size > 0 ? sharedFields(id, record) : undefined;
  return {
    modified: Date.parse(record.string("modified") ?? "") || 0,
    advisories: shared ? [...byCrate.values()].map((own) => withCrate(shared, own)) : [],
  };
}

type SharedFields = Omit<Advisory, "package" | "informational" | "versions" | "affected">;

function sharedFields(id: string, record: JsonObject): SharedFields {
  const specific = record.object("database_specific");
  const links = record.objects("references").map((link) => ({ type: link.string("type"), url: link.string("url") }));
  const isMalware = id.startsWith("MAL-") || specific.words("cwe_ids").includes(MALWARE_CWE);
  return {
    id,
    title: record.string("summary")?.trim() || `${id} has no summary`,
    description: record.string("details")?.trim() ?? "",
    date: readDate(record, "published") ?? readDate(record, "modified") ?? NO_DATE,
    aliases: record.strings("aliases").filter((alias) => alias !== "" && alias !== id),
    related: record.strings("related"),
    categories: isMalware ? [MALICIOUS] : [],
    keywords: [],
    cvss: highestScoring(vectorsIn(record)),
    rating: ratingIn(specific),
    references: links.flatMap(({ url }) => url ?? []),
    source: undefined,
    url: pageOf(id) ? undefined : links.find(({ type }) => type === "ADVISORY")?.url,
    withdrawn: readDate(record, "withdrawn"),
    license: specific.words("license")[0] ?? (id.startsWith("GHSA-") ? "CC-BY-4.0" : "NOASSERTION"),
    expectDeleted: false,
  };
}

/** RustSec's export keeps its own fields with each package. */
function withCrate(shared: SharedFields, entries: readonly JsonObject[]): Advisory {
  const specifics = entries.map((entry) => entry.object("database_specific"));
  const kinds = specifics.map((specific) => specific.words("informational")[0]);
  return {
    ...shared,
    package: entries[0]?.object("package").requiredString("name") ?? "",
    categories: [...new Set([...shared.categories, ...specifics.flatMap((specific) => specific.words("categories"))])],
    cvss: highestScoring([
      shared.cvss,
      ...entries.flatMap(vectorsIn),
      ...specifics.flatMap((each) => each.words("cvss")),
    ]),
    informational: kinds.includes(undefined) ? undefined : kinds[0],
    versions: safeVersionsOf(entries.map(readVersions)),
    affected: entries.length === 1 ? readAffected(entries[0]?.object("ecosystem_specific")) : undefined,
  };
}

function vectorsIn(owner: JsonObject): string[] {
  return owner
    .objects("severity")
    .flatMap((each) => (each.string("type")?.startsWith("CVSS_") ? each.words("score") : []));
}

function ratingIn(specific: JsonObject): Rating | undefined {
  const word = specific.words("severity")[0]?.toLowerCase();
  return word === "moderate" ? "medium" : RATINGS.find((rating) => rating === word);
}

function readVersions(entry: JsonObject): AffectedVersions {
  return {
    ranges: entry.objects("ranges").map((range) => ({
      type: range.requiredString("type"),
      events: range.objects("events").map(readEvent),
    })),
    versions: entry.strings("versions"),
    lastKnownRange: entry.object("database_specific").words("last_known_affected_version_range")[0],
  };
}

function readEvent(event: JsonObject): RangeEvent {
  const [kind, another] = EVENT_KINDS.filter((each) => event.has(each));
  if (!kind || another) throw event.invalid("", `must have exactly one of ${EVENT_KINDS.join(", ")}`);
  return { kind, version: event.string(kind) ?? "" };
}

function readAffected(specific: JsonObject | undefined): Affected | undefined {
  if (!isTable(specific?.get("affects"))) return undefined;
  const affects = specific.object("affects");
  const [arch, os, paths] = [affects.words("arch"), affects.words("os"), affects.words("functions")];
  if (arch.length + os.length + paths.length === 0) return undefined;
  return { arch, os, functions: Object.fromEntries(paths.map((path) => [path, ["*"]])) };
}

function readDate(record: JsonObject, key: string): string | undefined {
  const date = record.string(key)?.slice(0, 10);
  if (date === undefined || isDate(date)) return date;
  throw record.invalid(key, "is not a time such as 2026-03-02T12:00:00Z");
}

/** Reads the fields of one object of a record. A null counts as absent. */
class JsonObject {
  private readonly file: string;
  private readonly keyPath: string;
  private readonly values: Readonly<Record<string, unknown>>;

  private constructor(file: string, keyPath: string, values: Readonly<Record<string, unknown>>) {
    this.file = file;
    this.keyPath = keyPath;
    this.values = values;
  }

  static of({ path, text }: TextFile): JsonObject {
    let value: unknown;
    try {
      value = JSON.parse(text);
    } catch (error) {
      throw new Failure(`the OSV record ${path} is not JSON: ${messageOf(error)}`, { cause: error });
    }
    if (isTable(value)) return new JsonObject(path, "", value);
    throw new Failure(`the OSV record ${path} is not a JSON object`);
  }

  get(key: string): unknown {
    return this.values[key] ?? undefined;
  }

  has(key: string): boolean {
    return this.get(key) !== undefined;
  }

  string(key: string): string | undefined {
    const value = this.get(key);
    if (value === undefined || typeof value === "string") return value;
    throw this.invalid(key, "is not a string");
  }

  requiredString(key: string): string {
    const value = this.string(key);
    if (value) return value;
    throw this.invalid(key, "is missing");
  }

  strings(key: string): string[] {
    const value = this.get(key) ?? [];
    if (Array.isArray(value) && value.every((item) => typeof item === "string")) return value;
    throw this.invalid(key, "is not a list of strings");
  }

  /** Takes what strings there are in a field whose type each database chooses for itself. */
  words(key: string): string[] {
    return [this.get(key)].flat().filter((item) => typeof item === "string");
  }

  object(key: string): JsonObject {
    return this.child(key, this.get(key) ?? {});
  }

  objects(key: string): JsonObject[] {
    const value = this.get(key) ?? [];
    if (Array.isArray(value)) return value.map((item, index) => this.child(`${key}[${index}]`, item));
    throw this.invalid(key, "is not a list");
  }

  invalid(key: string, problem: string): Failure {
    return new Failure(`'${this.pathTo(key)}' in the OSV record ${this.file} ${problem}`);
  }

  private child(key: string, value: unknown): JsonObject {
    if (isTable(value)) return new JsonObject(this.file, this.pathTo(key), value);
    throw this.invalid(key, "is not an object");
  }

  private pathTo(key: string): string {
    return [this.keyPath, key].filter(Boolean).join(".");
  }
}
