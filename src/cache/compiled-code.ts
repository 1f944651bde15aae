import { readFileSync, statSync } from "node:fs";
import { Script } from "node:vm";
import { writeAtomically } from "../files/atomic-write.ts";

export type ModuleBody = (exports: unknown, require: (id: string) => unknown, module: { exports: unknown }) => void;

/** A smaller file compiles as fast as its compiled form is read. */
const SMALLEST_KEPT = 4096;

/** V8's compiled form of our own bundle. Compiling it anew takes longer than checking a small workspace. */
export class CompiledCode {
  private readonly unsaved: { path: string; stamp: Buffer; script: Script }[] = [];

  /** Compiles a CommonJS file. `path` is where its compiled form is kept, if anywhere. */
  compile(filename: string, path: string | undefined): ModuleBody {
    const source = `(function(exports,require,module){${readFileSync(filename, "utf8")}\n})`;
    if (path === undefined || source.length < SMALLEST_KEPT) return new Script(source, { filename }).runInThisContext();
    // Only what this very installation compiled is run, whoever else has filled the cache.
    const { ino, ctimeMs } = statSync(filename);
    const stamp = Buffer.from(`${ino} ${ctimeMs}`.padEnd(48));
    const cachedData = readIntact(path, stamp);
    const script = new Script(source, { filename, cachedData });
    if (!cachedData || script.cachedDataRejected) this.unsaved.push({ path, stamp, script });
    return script.runInThisContext();
  }

  /** Best called last: only the functions that have run by then are kept. */
  save(): void {
    try {
      for (const { path, stamp, script } of this.unsaved) {
        const data = script.createCachedData();
        writeAtomically(path, Buffer.concat([stamp, data, data]));
      }
    } catch {
      // The next run compiles again.
    }
  }
}

/** V8 trusts these bytes and may crash on damaged ones. They are stored twice, as comparing is faster than hashing. */
function readIntact(path: string, stamp: Buffer): Buffer | undefined {
  try {
    const bytes = readFileSync(path);
    const middle = (stamp.length + bytes.length) >>> 1;
    const data = bytes.subarray(stamp.length, middle);
    return stamp.equals(bytes.subarray(0, stamp.length)) && data.equals(bytes.subarray(middle)) ? data : undefined;
  } catch {
    return undefined;
  }
}
