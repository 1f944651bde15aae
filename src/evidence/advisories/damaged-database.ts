import { Failure } from "../../base/failure.ts";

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
