import { existsSync, readFileSync, statSync } from "node:fs";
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
 * An installation's first run, which in CI is its only one, takes the build's form. That has every function. The second
 * run compiles, and keeps a form with only the functions that have run, which loads faster. Each project runs others, so
 * each adds its own once.
 */
export class CompiledCode {
  private readonly unsaved: { path: string; header: string; script?: Script }[] = [];
  private readonly folder: CodeFolder | undefined;
  private readonly project: string;

  /** `project` is a short word that tells projects apart. */
  constructor(folder: CodeFolder | undefined, project: string) {
    this.folder = folder;
    this.project = ` ${project} `;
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
    if (!kept) {
      // A header without code tells the next run that it is not the first.
      this.unsaved.push({ path, header: stamp });
      return scriptFrom(unlessThrown(readBuilt)).runInThisContext();
    }
    const script = scriptFrom(kept.data.length > 0 ? kept.data : undefined);
    const projects = script.cachedDataRejected ? "" : kept.projects;
    if (!projects.includes(this.project)) this.unsaved.push({ path, header: stamp + this.project + projects, script });
    return script.runInThisContext();
  }

  /** Call this last, when the most functions have run. */
  save(): void {
    if (this.unsaved.length === 0 || !existsSync(this.folder?.cache ?? "")) return;
    try {
      for (const { path, header, script } of this.unsaved) {
        const data = script?.createCachedData() ?? Buffer.alloc(0);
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
  const bytes = unlessThrown(() => readFileSync(path));
  if (!bytes || bytes.length < HEADER_LENGTH) return undefined;
  const header = bytes.toString("latin1", 0, HEADER_LENGTH);
  const middle = (HEADER_LENGTH + bytes.length) >>> 1;
  const data = bytes.subarray(HEADER_LENGTH, middle);
  const isIntact = header.startsWith(stamp) && data.equals(bytes.subarray(middle));
  return isIntact ? { projects: header.slice(stamp.length), data } : undefined;
}
