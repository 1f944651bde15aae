import { appendFileSync, existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { unlessThrown } from "../failure.ts";
import { writeAtomically } from "../files/atomic-write.ts";

export type ModuleBody = (exports: unknown, require: (id: string) => unknown, module: { exports: unknown }) => void;

export interface CodeFile {
  /** Stack traces show this. */
  readonly name: string;
  readonly text: string;
  /** The file on disk that holds the text. */
  readonly installedAt: string;
  /** Reads what the build compiled of the text. Throws unless that was done with the Node.js that is running. */
  readBuilt(): Buffer;
}

export interface CodeFolder {
  /** Nothing is kept unless the run has found or made this directory. */
  readonly cache: string;
  /** This folder in it holds the compiled code. */
  readonly name: string;
}

/** A smaller file compiles as fast as its compiled form is read. */
const SMALLEST_KEPT = 4096;
const HEADER_LENGTH = 1024;
/** Compiling anew costs about as much as this many runs lose with the build's form. */
const RUNS_BEFORE_KEEPING = 12;

/** V8 tells its versions apart, but not two builds of one, so the program's size is part of the name. */
export function builtCodeFolder({ versions, platform, arch, execPath }: NodeJS.Process): string {
  return `compiled/${versions.node}-${platform}-${arch}-${statSync(execPath).size}`;
}

export function wrapModule(text: string): string {
  return `(function(exports,require,module){${text}\n})`;
}

/**
 * Runs our own bundle from V8's compiled form, since compiling takes longer than checking a small workspace.
 *
 * An installation's first runs, which in CI are its only ones, take the build's form. That has every function. A later
 * run compiles, and keeps a form with only the functions that have run, which loads faster. Each kind of run calls
 * others, so each adds its own once.
 */
export class CompiledCode {
  private readonly writes: (() => void)[] = [];
  private readonly folder: CodeFolder | undefined;
  private readonly kind: string;

  /** `kind` is a short word that tells kinds of run apart. */
  constructor(folder: CodeFolder | undefined, kind: string) {
    this.folder = folder;
    this.kind = ` ${kind} `;
  }

  /** Compiles a CommonJS file. `id` names it in the cache. */
  compile(id: string, { name: filename, text, installedAt, readBuilt }: CodeFile): ModuleBody {
    const source = wrapModule(text);
    const scriptFrom = (cachedData?: Buffer): Script => new Script(source, { filename, cachedData });
    if (source.length < SMALLEST_KEPT) return scriptFrom().runInThisContext();
    if (!this.folder) return scriptFrom(unlessThrown(readBuilt)).runInThisContext();
    const path = join(this.folder.cache, this.folder.name, `${id}.bin`);
    // Only what this very installation compiled is run, whoever else has filled the cache.
    const { ino, ctimeMs } = statSync(installedAt);
    const stamp = `${ino}:${ctimeMs}:`;
    const kept = readIntact(path, stamp);
    // Until there is code, a dot stands in its place for each run.
    const length = kept?.data.length ?? 0;
    if (length < RUNS_BEFORE_KEEPING) {
      const script = scriptFrom(unlessThrown(readBuilt));
      const dots = ".".repeat(script.cachedDataRejected === false ? 1 : RUNS_BEFORE_KEEPING - length);
      // Appending is much faster than replacing. Should another run have put code there, it then counts as damaged.
      this.writes.push(() => (kept ? appendFileSync(path, dots + dots) : writeTwice(path, stamp, Buffer.from(dots))));
      return script.runInThisContext();
    }
    const script = scriptFrom(length > RUNS_BEFORE_KEEPING ? kept?.data : undefined);
    const kinds = script.cachedDataRejected === false ? (kept?.kinds ?? "") : "";
    if (!kinds.includes(this.kind)) {
      this.writes.push(() => writeTwice(path, stamp + this.kind + kinds, script.createCachedData()));
    }
    return script.runInThisContext();
  }

  /** Call this last, when the most functions have run. */
  save(): void {
    if (this.writes.length === 0 || !existsSync(this.folder?.cache ?? "")) return;
    // After a failure, the next run tries again.
    for (const write of this.writes) unlessThrown(write);
  }
}

function writeTwice(path: string, header: string, data: Buffer): void {
  writeAtomically(path, Buffer.concat([Buffer.alloc(HEADER_LENGTH, header.padEnd(HEADER_LENGTH)), data, data]));
}

/**
 * V8 trusts these bytes and may crash on damaged ones, so every run checks them all. They are stored twice, as comparing
 * is faster than a digest.
 */
function readIntact(path: string, stamp: string): { kinds: string; data: Buffer } | undefined {
  const bytes = unlessThrown(() => readFileSync(path));
  if (!bytes || bytes.length < HEADER_LENGTH) return undefined;
  const header = bytes.toString("latin1", 0, HEADER_LENGTH);
  const middle = (HEADER_LENGTH + bytes.length) >>> 1;
  const data = bytes.subarray(HEADER_LENGTH, middle);
  const isIntact = header.startsWith(stamp) && data.equals(bytes.subarray(middle));
  return isIntact ? { kinds: header.slice(stamp.length), data } : undefined;
}
