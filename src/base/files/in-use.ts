import { renameSync } from "node:fs";
import { sep } from "node:path";
import { systemCodeOf } from "../failure.ts";

const PAUSES_MS = [5, 15, 30, 50, 100, 200, 200, 400, 500, 500];

/** Windows refuses, with these codes, to replace or move what another run, an editor or a virus scanner has open. */
export function mayBeInUse(error: unknown): boolean {
  return sep === "\\" && ["EPERM", "EACCES", "EBUSY"].includes(systemCodeOf(error) ?? "");
}

/** Such a hold is usually brief, so this tries for two seconds. */
export function onceFree<T>(work: () => T): T {
  for (const pause of PAUSES_MS) {
    try {
      return work();
    } catch (error) {
      if (!mayBeInUse(error)) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  return work();
}

/** Use this in place of `renameSync`. */
export function move(from: string, to: string): void {
  onceFree(() => renameSync(from, to));
}
