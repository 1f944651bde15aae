import type { ChildProcess } from "node:child_process";
import process from "node:process";

/** A process that exits in the middle of its work, as on Ctrl-C, runs no `finally`. One listener calls these instead. */
const cleanUps = new Set<() => void>();

/** The latest goes first, so a program is stopped before its directory is removed. */
function cleanUpAll(): void {
  for (const cleanUp of [...cleanUps].reverse()) cleanUp();
}

let guard: (() => void) | undefined;

/** `call` is called once, before the first work that a sudden end of the process would leave in disorder. */
export function beforeFragileWork(call: () => void): void {
  guard = call;
}

export function beginFragileWork(): void {
  guard?.();
  guard = undefined;
}

/** Calls `cleanUp` when the process exits, unless the function that this returns is called first. */
export function atExit(cleanUp: () => void): () => void {
  beginFragileWork();
  if (cleanUps.size === 0) process.on("exit", cleanUpAll);
  cleanUps.add(cleanUp);
  return () => {
    cleanUps.delete(cleanUp);
    if (cleanUps.size === 0) process.off("exit", cleanUpAll);
  };
}

/** Keeps a program from outliving the process. */
export function stopAtExit(child: ChildProcess, stop = (): unknown => child.kill()): void {
  child.once("close", atExit(stop));
}
