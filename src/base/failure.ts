import type { Place } from "./place.ts";

export interface FailureDetails {
  /** The cause lies at this place in a file. */
  readonly place?: Place;
  readonly notes?: readonly string[];
  /** The remedy says what the user should do next. */
  readonly remedy?: string;
  readonly cause?: unknown;
}

/** A failure is an expected reason why a run cannot be completed. It is shown without a stack trace. */
export class Failure extends Error {
  override readonly name: string = "Failure";
  readonly place: Place | undefined;
  readonly notes: readonly string[];
  readonly remedy: string | undefined;

  constructor(message: string, details: FailureDetails = {}) {
    super(message, { cause: details.cause });
    this.place = details.place;
    this.notes = details.notes ?? [];
    this.remedy = details.remedy;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Gives the `ENOENT`-style code of a system error. */
export function systemCodeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** Takes "permission denied" out of "EACCES: permission denied, open '/some/path'". */
export function systemReasonOf(error: unknown): string {
  const message = messageOf(error);
  return /^E[A-Z0-9]+: (.+?), \w+(?: '|$)/.exec(message)?.[1] ?? message;
}

export function isMissing(error: unknown): boolean {
  const code = systemCodeOf(error);
  return code === "ENOENT" || code === "ENOTDIR";
}

/** Gives undefined if the work throws. Use it only where every error means the same, such as "absent". */
export function unlessThrown<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** Makes a handler for `catch` that takes a `Failure` and throws any other error on, since that is a fault in deny. */
export function onFailure<T>(handle: (failure: Failure) => T): (error: unknown) => T {
  return (error) => {
    if (error instanceof Failure) return handle(error);
    throw error;
  };
}
