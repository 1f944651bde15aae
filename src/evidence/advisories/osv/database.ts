import { Cache } from "../../../base/cache/cache.ts";
import { type CacheTable, CacheTables } from "../../../base/cache/tables.ts";
import { dateOf } from "../../../base/calendar.ts";
import type { Environment } from "../../../base/environment.ts";
import { Failure } from "../../../base/failure.ts";
import { getOrInsert } from "../../../base/memoize.ts";
import { type Advisory, type AdvisorySummary, canonicalName, type SafeVersions } from "../advisory.ts";
import { type AdvisoryDatabase, asDamage } from "../database.ts";
import { referredIds } from "../twins.ts";
import { type RecordFiles, recordFilesAt } from "./files.ts";
import { parseOsvRecord } from "./parse.ts";

type StoredOsvSummary = [
  file: string,
  id: string,
  aliases: readonly string[],
  refersTo: readonly string[],
  modified: number,
  versions: SafeVersions,
];

interface RecordIndex {
  /** The number of records that name a crate. */
  readonly count: number;
  /** The latest change to a record, in epoch milliseconds. A time after `now` does not count. */
  readonly lastChange: number;
  /** Each crate's summaries are a JSON text of their own, so that a run parses only those that it needs. */
  readonly crates: readonly (readonly [name: string, summaries: string])[];
}

/** Reads every record, and throws if one cannot be read. */
export function indexOf(label: string, files: RecordFiles, now: number): RecordIndex {
  if (files.names().length === 0) throw new Failure(`the advisory database ${label} holds no advisories`);
  const byCrate = new Map<string, StoredOsvSummary[]>();
  let count = 0;
  let lastChange = 0;
  for (const file of files.names()) {
    const { modified, advisories } = parseOsvRecord(files.read(file));
    if (advisories.length > 0) count++;
    if (modified <= now) lastChange = Math.max(lastChange, modified);
    for (const advisory of advisories) {
      const { package: name, id, aliases, versions } = advisory;
      const summaries = getOrInsert(byCrate, canonicalName(name), () => []);
      summaries.push([file, id, aliases, referredIds(advisory), modified, versions]);
    }
  }
  return { count, lastChange, crates: [...byCrate].map(([name, summaries]) => [name, JSON.stringify(summaries)]) };
}

/** A run would pass every crate if these were its only advisories, as with the export for another ecosystem. */
export function assertAboutCrates(databases: readonly AdvisoryDatabase[]): void {
  if (databases.some((database) => !database.isOsv || database.count() > 0)) return;
  throw new Failure(`there is no advisory about a crate in ${databases.map(({ path }) => path).join(" or ")}`, {
    remedy: 'check the path; a record about a crate has the ecosystem "crates.io"',
  });
}

/** A folder or a zip archive of OSV records. Our cache keeps what they say for as long as no file changes. */
export class OsvDatabase implements AdvisoryDatabase {
  readonly path: string;
  readonly isOsv = true;
  private readonly today: string;
  private readonly files: RecordFiles;
  private readonly tables: CacheTables;
  private readonly records: number;
  private readonly crates: ReadonlyMap<string, string>;

  constructor(environment: Environment, path: string) {
    this.path = path;
    this.today = dateOf(environment.now.getTime());
    this.files = asDamage(() => recordFilesAt(path));
    this.tables = new CacheTables(new Cache(environment), path);
    const index = this.tables
      .table<RecordIndex>("OSV index")
      .memoize("index", this.files.stamp, () => asDamage(() => indexOf(path, this.files, environment.now.getTime())));
    this.records = index.count;
    this.crates = new Map(index.crates);
    if (index.count === 0) environment.log("warn", `none of the OSV records in ${path} is about a crate`);
  }

  about(name: string): AdvisorySummary[] {
    const crate = canonicalName(name);
    const text = this.crates.get(crate);
    const stored: StoredOsvSummary[] = text === undefined ? [] : JSON.parse(text);
    return stored.map(([file, id, aliases, refersTo, modified, versions]) => {
      const read = (): Advisory => this.read(file, id, crate);
      return { id, aliases, refersTo, modified, versions, read };
    });
  }

  cratesNaming(id: string): string[] {
    const quoted = JSON.stringify(id);
    return [...this.crates]
      .filter(
        ([name, text]) =>
          text.includes(quoted) && this.about(name).some((each) => each.id === id || each.aliases.includes(id)),
      )
      .map(([name]) => name);
  }

  has(id: string): boolean {
    return this.cratesNaming(id).length > 0;
  }

  count(): number {
    return this.records;
  }

  save(): void {
    this.tables.save();
  }

  private read(file: string, id: string, crate: string): Advisory {
    const parse = (): Advisory => {
      const { advisories } = parseOsvRecord(this.files.read(file));
      const found = advisories.find((each) => each.id === id && canonicalName(each.package) === crate);
      if (found) return found;
      throw new Failure(`${this.path} changed while it was read`);
    };
    const table: CacheTable<Advisory> = this.tables.table("OSV advisories");
    const advisory = table.memoize(`${crate} ${file}`, this.files.stamp, () => asDamage(parse));
    // A record may announce its withdrawal for a later day.
    return (advisory.withdrawn ?? "") > this.today ? { ...advisory, withdrawn: undefined } : advisory;
  }
}
