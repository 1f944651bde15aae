import { writeSync } from "node:fs";
import { Failure, messageOf } from "../base/failure.ts";
import { safeText } from "../report/terminal/safe-text.ts";
import { INCOMPLETE } from "./exit-code.ts";

/** The last resort, for an error that no command reported. */
export function reportCrash(error: unknown): number {
  const trace = error instanceof Error && process.env.DENY_BACKTRACE ? error.stack : undefined;
  const advice = "this is a fault in deny; please report it, with the output under DENY_BACKTRACE=1";
  const [message, remedy] =
    error instanceof Failure ? [error.message, error.remedy] : [trace ?? messageOf(error), advice];
  const text = remedy === undefined ? message : `${message}\n  = help: ${remedy}`;
  try {
    writeSync(2, `error: ${safeText(text)}\n`);
  } catch {
    // With standard error gone, only the exit code is left to tell.
  }
  return INCOMPLETE;
}
