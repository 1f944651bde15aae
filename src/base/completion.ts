import process from "node:process";
import { Failure } from "./failure.ts";

/** Each function rejects a piece of work that is under way. One listener serves them all. */
const unfinished = new Set<() => void>();

function abandonAll(): void {
  // The extra turn of the event loop makes Node.js announce its end again, should later work stall too.
  for (const abandon of unfinished) setImmediate(abandon);
}

/**
 * Settles as `work` does. Node.js ends a process with code 0 once nothing is left that could settle a promise, so work
 * that is still unfinished at that point is rejected.
 */
export function toCompletion<T>(work: () => Promise<T>): Promise<T> {
  let abandon: () => void;
  return new Promise<T>((resolve, reject) => {
    abandon = (): void =>
      reject(
        new Failure("the run stopped before it was complete: it waited for an answer that can never come", {
          remedy: "run again; if it happens again, please report it, with the log at the level debug",
        }),
      );
    if (unfinished.size === 0) process.on("beforeExit", abandonAll);
    unfinished.add(abandon);
    work().then(resolve, reject);
  }).finally(() => {
    unfinished.delete(abandon);
    if (unfinished.size === 0) process.off("beforeExit", abandonAll);
  });
}
