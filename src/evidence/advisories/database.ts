import { Failure } from "../../base/failure.ts";
import { parseVersion } from "../../project/cargo/version.ts";
import type { Advisory } from "./advisory.ts";
import { isAffected, type RangeReading } from "./ranges.ts";

/** A source of advisories, in any format. */
export interface AdvisoryDatabase {
  /** The folder or file, for messages. */
  readonly path: string;
  /** Lists the advisories that name a crate, whichever versions they affect. */
  about(name: string): readonly AdvisorySummary[];
  has(id: string): boolean;
  count(): number;
  /** Keeps what was read in our cache. */
  save(): void;
}

/** A summary holds enough of an advisory to tell whether the rest must be read. */
export interface AdvisorySummary extends Pick<Advisory, "id" | "versions"> {
  read(): Advisory;
}

/** Finds the advisories for each package's name and version. Withdrawn advisories are included. */
export function advisoriesAffecting<Subject extends { readonly name: string; readonly version: string }>(
  databases: readonly AdvisoryDatabase[],
  packages: readonly Subject[],
  reading: RangeReading = "check",
): { subject: Subject; advisory: Advisory }[] {
  const found = packages.flatMap((subject) =>
    databases
      .flatMap((database) => database.about(subject.name))
      .filter(({ versions }) => isAffected(parseVersion(subject.version), versions, reading))
      .map((summary) => ({ subject, advisory: summary.read() })),
  );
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
