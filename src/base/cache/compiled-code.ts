import { readFileSync, statSync } from "node:fs";
import { Script } from "node:vm";
import { writeAtomically } from "../files/atomic-write.ts";

export type ModuleBody = (exports: unknown, require: (id: string) => unknown, module: { exports: unknown }) => void;

export interface CodeFile {
  /** Stack traces show this. */
  readonly name: string;
  readonly text: string;
  /** The file on disk that holds the text. */
  readonly installedAt: string;
}

/** A smaller file compiles as fast as its compiled form is read. */
const SMALLEST_KEPT = 4096;
const HEADER_LENGTH = 1024;

/**
 * Keeps V8's compiled form of our own bundle, since compiling takes longer than checking a small workspace. That form
 * holds only the functions that have run, and each project runs others, so each adds its own once.
 */
export class CompiledCode {
  private readonly unsaved: { path: string; header: string; script: Script }[] = [];
  private readonly project: string;

  /** `project` is a short word that tells projects apart. */
  constructor(project: string) {
    this.project = ` ${project} `;
  }

  /** Compiles a CommonJS file. `path` is where its compiled form is kept, if anywhere. */
  compile({ name: filename, text, installedAt }: CodeFile, path: string | undefined): ModuleBody {
    const source = `(function(exports,require,module){${text}\n})`;
    if (path === undefined || source.length < SMALLEST_KEPT) return new Script(source, { filename }).runInThisContext();
    // Only what this very installation compiled is run, whoever else has filled the cache.
    const { ino, ctimeMs } = statSync(installedAt);
    const stamp = `${ino}:${ctimeMs}:`;
    const kept = readIntact(path, stamp);
    const script = new Script(source, { filename, cachedData: kept?.data });
    const projects = kept && !script.cachedDataRejected ? kept.projects : "";
    if (!projects.includes(this.project)) this.unsaved.push({ path, header: stamp + this.project + projects, script });
    return script.runInThisContext();
  }

  /** Call this last, when the most functions have run. */
  save(): void {
    try {
      for (const { path, header, script } of this.unsaved) {
        const data = script.createCachedData();
        writeAtomically(path, Buffer.concat([Buffer.alloc(HEADER_LENGTH, header.padEnd(HEADER_LENGTH)), data, data]));
      }
    } catch {
      // The next run compiles again.
    }
  }
}

/**
 * V8 trusts these bytes and may crash on damaged ones, so every run checks them all. They are stored twice, as comparing
 * is faster than a digest.
 */
function readIntact(path: string, stamp: string): { projects: string; data: Buffer } | undefined {
  try {
    const bytes = readFileSync(path);
    const header = bytes.toString("latin1", 0, HEADER_LENGTH);
    const middle = (HEADER_LENGTH + bytes.length) >>> 1;
    const data = bytes.subarray(HEADER_LENGTH, middle);
    const isIntact = header.startsWith(stamp) && data.equals(bytes.subarray(middle));
    return isIntact ? { projects: header.slice(stamp.length), data } : undefined;
  } catch {
    return undefined;
  }
}
