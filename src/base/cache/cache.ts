import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Environment } from "../environment.ts";
import { writeAtomically } from "../files/atomic-write.ts";
import { statIfPresent } from "../files/stamp.ts";
import { systemReasonOf } from "../files/system-error.ts";
import { digest, nameFor } from "./digest.ts";
import { cacheDirectory } from "./directory.ts";

const SEAL_LENGTH = 16;
const TAG = "Signature: 8a477f597d28d172789f06886806bc55\n# This directory is a cache of deny. It is safe to delete.\n";

/**
 * Our files on disk, by `/`-separated names. Nothing here fails: what cannot be read is absent, and what cannot be
 * written is fetched or computed again next time.
 */
export class Cache {
  readonly directory: string | undefined;
  /** Why the last write failed, for the one command whose purpose is to fill the cache. */
  writeFault: string | undefined;
  private readonly environment: Environment;
  private isTagged = false;

  constructor(environment: Environment) {
    this.environment = environment;
    this.directory = cacheDirectory(environment);
  }

  pathOf(name: string): string | undefined {
    return this.directory === undefined ? undefined : join(this.directory, name);
  }

  /** A folder for content that is not a single file; undefined if the cache cannot be written. */
  writableDirectory(name: string): string | undefined {
    return this.writeRaw(`${name}/.writable`, "\n") ? this.pathOf(name) : undefined;
  }

  /** Unchecked: for content that the caller verifies. */
  readRaw(name: string): Buffer | undefined {
    const path = this.pathOf(name);
    try {
      return path === undefined ? undefined : readFileSync(path);
    } catch {
      return undefined;
    }
  }

  writeRaw(name: string, content: string | Uint8Array, modified?: Date): boolean {
    if (this.directory === undefined) return false;
    try {
      writeAtomically(join(this.directory, name), content, { modified });
      this.tag(this.directory);
      return true;
    } catch (error) {
      this.noteWriteFault(error);
      return false;
    }
  }

  /** What `write` stored, unless it has been damaged since. */
  read(name: string): Buffer | undefined {
    const sealed = this.readRaw(name);
    const content = sealed?.subarray(SEAL_LENGTH);
    return content && sealed?.toString("latin1", 0, SEAL_LENGTH) === digest(content) ? content : undefined;
  }

  write(name: string, content: Uint8Array): boolean {
    return this.writeRaw(name, Buffer.concat([Buffer.from(digest(content)), content]));
  }

  /**
   * A large JSON value on the hot path, where a digest would cost more than the reading. The file begins with the
   * modification time that we gave it, so any later change to it shows.
   */
  readUntouched(name: string): unknown {
    const path = this.pathOf(name);
    const stats = path === undefined ? undefined : statIfPresent(path);
    if (path === undefined || !stats) return undefined;
    try {
      // Given an encoding, Node.js 20 reads in small pieces.
      const text = readFileSync(path).toString();
      const mark = `${stats.mtimeMs / 1000}\n`;
      return text.startsWith(mark) ? JSON.parse(text.slice(mark.length)) : undefined;
    } catch {
      return undefined;
    }
  }

  writeUntouched(name: string, value: unknown): void {
    // In the past, and even, as FAT needs it.
    const seconds = Math.floor(Date.now() / 2000) * 2 - 2;
    this.writeRaw(name, `${seconds}\n${JSON.stringify(value)}`, new Date(seconds * 1000));
  }

  /** A JSON value under any key, such as a pair of checksums. `kind` names a folder. */
  recall(kind: string, key: string): unknown {
    const text = this.read(`${kind}/${nameFor(key)}`)?.toString();
    const prefix = JSON.stringify(key);
    return text?.startsWith(prefix) ? JSON.parse(text.slice(prefix.length)) : undefined;
  }

  remember(kind: string, key: string, value: unknown): boolean {
    return this.write(`${kind}/${nameFor(key)}`, Buffer.from(JSON.stringify(key) + JSON.stringify(value)));
  }

  noteWriteFault(error: unknown): void {
    const fault = `cannot write to the cache at ${this.directory}: ${systemReasonOf(error)}`;
    if (this.writeFault === undefined) this.environment.log("info", fault);
    this.writeFault = fault;
  }

  /** Backup programs skip a directory with this file. */
  private tag(directory: string): void {
    if (!this.isTagged && !existsSync(join(directory, "CACHEDIR.TAG"))) {
      writeFileSync(join(directory, "CACHEDIR.TAG"), TAG);
    }
    this.isTagged = true;
  }
}
