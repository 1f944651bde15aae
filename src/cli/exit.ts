import { writeSync } from "node:fs";
import { Failure, messageOf } from "../base/failure.ts";
import { INCOMPLETE } from "../jobs/check/verdict.ts";
import { safeText } from "../report/terminal/safe-text.ts";
import { processTerminal } from "./process-terminal.ts";
import type { Terminal } from "./terminal.ts";

/**
 * The one way out of the process. The exit code is a failure from the start, and becomes that of `work` only if the
 * work has reached its end, no error went unhandled and no write of the output failed.
 */
export function exitAfter(work: (terminal: Terminal) => Promise<number>): void {
  process.exitCode = INCOMPLETE;
  process.on("uncaughtException", crash).on("unhandledRejection", crash);
  let writeFailure: Failure | undefined;
  const terminal = processTerminal((failure) => {
    writeFailure ??= failure;
  });
  const inNextTurn = earliestTurn();
  work(terminal).then(
    // Node.js reports an unhandled rejection only between turns of the event loop. All output is written
    // synchronously, so nothing is lost by not waiting for idle connections and timers.
    (code) => inNextTurn(() => (code === 0 && writeFailure ? crash(writeFailure) : process.exit(code))),
    crash,
  );
}

/**
 * Works like `setImmediate`. If the event loop has not turned yet, as after a warm check, a timer that is already due
 * comes sooner: before V8 starts to collect a heap that is about to go, which would add a twentieth to the run.
 */
function earliestTurn(): (call: () => void) => void {
  let due: (() => void) | undefined;
  const timer = setTimeout(() => due?.());
  return (call) => {
    due = (): void => {
      clearTimeout(timer);
      clearImmediate(immediate);
      call();
    };
    const immediate = setImmediate(due);
  };
}

/** Reports an error that no session could. */
function crash(error: unknown): never {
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
  process.exit(INCOMPLETE);
}
