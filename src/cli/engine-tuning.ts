/**
 * V8 11, in Node.js 20, starts to optimise functions so early that a run is over before the work pays: resolving a
 * large graph takes a fifth longer for it. This makes it wait about fifteen times as long.
 */
const PATIENT = "--interrupt-budget=1000000";
const STANDARD = "--interrupt-budget=67584";

type SetFlags = (flags: string) => void;

export class EngineTuning {
  private setFlags: SetFlags | undefined;

  apply(): void {
    if (!process.versions.v8.startsWith("11.3.")) return;
    const v8: { setFlagsFromString: SetFlags } = require("node:v8");
    this.setFlags = v8.setFlagsFromString;
    this.setFlags(PATIENT);
  }

  /** Compiled code, ours and Node's own, is valid only under the flags that it was compiled with. */
  suspended<T>(action: () => T): T {
    this.setFlags?.(STANDARD);
    try {
      return action();
    } finally {
      this.setFlags?.(PATIENT);
    }
  }
}
