import { Failure } from "../../base/failure.ts";
import { groupBy } from "../../base/group-by.ts";
import { parseVersion } from "../../project/cargo/version.ts";
import { type Advisory, type AdvisorySummary, canonicalName, idsOf, type SafeVersions } from "./advisory.ts";
import { isAffected, type RangeReading } from "./ranges.ts";
import { joinTwins } from "./twins.ts";

/** A source of advisories, in any format. */
export interface AdvisoryDatabase {
  /** The folder or file, for messages. */
  readonly path: string;
  /** One such database switches OSV on: the records of all databases are then joined. */
  readonly isOsv: boolean;
  /** Lists the advisories that name a crate, whichever versions they affect. */
  about(name: string): readonly AdvisorySummary[];
  has(id: string): boolean;
  /** Lists the crates of the advisories that have this id or alias. It may have to read the whole database. */
  cratesNaming(id: string): readonly string[];
  count(): number;
  /** Keeps what was read in our cache. */
  save(): void;
}

/** Finds the advisories for each package's name and version, one for each flaw. Withdrawn advisories are included. */
export function advisoriesAffecting<Subject extends { readonly name: string; readonly version: string }>(
  databases: readonly AdvisoryDatabase[],
  packages: readonly Subject[],
  reading: RangeReading = "check",
): { subject: Subject; advisory: Advisory }[] {
  const joins = databases.some(({ isOsv }) => isOsv);
  const found = packages.flatMap((subject) => {
    const summaries = databases.flatMap((database) => database.about(subject.name));
    if (summaries.length === 0) return [];
    const affects = (versions: SafeVersions): boolean => isAffected(parseVersion(subject.version), versions, reading);
    const advisories = joins
      ? joinTwins(summaries, affects)
      : summaries.filter(({ versions }) => affects(versions)).map((summary) => summary.read());
    return advisories.map((advisory) => ({ subject, advisory }));
  });
  for (const database of databases) database.save();
  return found;
}

/** Finds the advisories that have this id or alias, one for each flaw and crate. */
export function advisoriesKnownAs(databases: readonly AdvisoryDatabase[], id: string): Advisory[] {
  const crates = databases.flatMap((database) => database.cratesNaming(id));
  // OSV's names are canonical, so RustSec's own spelling must be asked for too.
  const found = [...groupBy(crates, canonicalName).values()].flatMap((spellings) => {
    const summaries = databases.flatMap((database) =>
      (database.isOsv ? spellings.slice(0, 1) : [...new Set(spellings)]).flatMap((name) => database.about(name)),
    );
    return joinTwins(summaries, () => true).filter((advisory) => idsOf(advisory).includes(id));
  });
  for (const database of databases) database.save();
  return found;
}

/** A database, or a file in it, that cannot be read. */
export class DamagedDatabase extends Failure {
  constructor(message: string, details: Pick<Partial<Failure>, "place" | "notes" | "cause"> = {}) {
    const { place, notes, cause } = details;
    super(message, {
      place,
      notes,
      cause,
      remedy: "check the path and correct the database; if it is a fetched one, `deny fetch db` mends it",
    });
  }
}

/** Reports any failure of `read` as damage, which a fetch may mend. */
export function asDamage<T>(read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof Failure ? new DamagedDatabase(error.message, error) : error;
  }
}

/** Says what a failed fetch was for, and with `alternative` how to go on without it. */
export function fetchFailure(error: unknown, alternative: string): unknown {
  if (!(error instanceof Failure)) return error;
  const { message, notes, remedy } = error;
  return new Failure(`the advisories could not be brought up to date: ${message}`, {
    notes: [...notes, alternative],
    remedy,
    cause: error,
  });
}
