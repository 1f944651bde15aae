import { Failure } from "../../base/failure.ts";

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
