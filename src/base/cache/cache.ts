import { existsSync, lstatSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Environment } from "../environment.ts";
import { systemReasonOf, unlessThrown } from "../failure.ts";
import { writeAtomically } from "../files/atomic-write.ts";
import { isAbsent, statIfPresent } from "../files/read.ts";
import { free } from "../free.ts";
import { getOrInsert } from "../memoize.ts";
import { digest, nameFor } from "./digest.ts";
import { cacheDirectory } from "./directory.ts";

/** The build sets this; it is absent when the source is run directly. */
declare const BUILD_HASH: string | undefined;

/** What a build computes is kept under this name, since another build may draw other facts from the same files. */
export const BUILD_ID: string = typeof BUILD_HASH === "string" ? BUILD_HASH : "source";

const SEAL_LENGTH = 16;
const TAG = "Signature: 8a477f597d28d172789f06886806bc55\n# This directory is a cache of deny. It is safe to delete.\n";

/** A run has added this to the cache. */
interface Growth {
  bytes: number;
  /** The run has made the cache, so nothing else is in it. */
  isFirst: boolean;
}

/** A run opens the cache many times, and all its parts share its start. */
const growths = new WeakMap<Date, Growth>();

/**
 * The cache holds files under `/`-separated names. Nothing here fails: what cannot be read is absent, and what cannot
 * be written is fetched or computed again next time. A new kind of name must be added to `inventory.ts`.
 */
export class Cache {
  readonly directory: string | undefined;
  /** `deny fetch` reports why the last write failed; other commands go on without the cache. */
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

  /** Use this for a folder whose content is deleted. A link on the way leads to someone else's files, so it has no path. */
  ownPathOf(name: string): string | undefined {
    const isLink = (each: string): boolean =>
      unlessThrown(() => lstatSync(this.pathOf(each) ?? "").isSymbolicLink()) === true;
    const folders = name.split("/").map((_, index, parts) => parts.slice(0, index + 1).join("/"));
    return folders.some(isLink) ? undefined : this.pathOf(name);
  }

  /** Makes a folder for content that is not a single file. Returns undefined if the cache cannot be written. */
  writableDirectory(name: string): string | undefined {
    return this.writeRaw(`${name}/.writable`, "\n") ? this.pathOf(name) : undefined;
  }

  /** The caller must verify the content, as against the checksum in a lockfile. */
  readRaw(name: string): Buffer | undefined {
    const path = this.pathOf(name);
    return path === undefined || isAbsent(path) ? undefined : unlessThrown(() => readFileSync(path));
  }

  writeRaw(name: string, content: string | Uint8Array, modified?: Date): boolean {
    if (this.directory === undefined) return false;
    try {
      writeAtomically(join(this.directory, name), content, { modified });
      this.tag(this.directory);
      this.noteGrowth(content.length);
      return true;
    } catch (error) {
      this.noteWriteFault(error);
      return false;
    }
  }

  /** Returns what `write` stored, if it matches the digest before it or still has the time that `write` gave it. */
  read(name: string): Buffer | undefined {
    const sealed = this.readRaw(name);
    if (!sealed) return undefined;
    const [seal, content] = [sealed.toString("latin1", 0, SEAL_LENGTH), sealed.subarray(SEAL_LENGTH)];
    const isUntouched = statIfPresent(this.pathOf(name) ?? "")?.mtimeMs === timeOf(seal);
    return isUntouched || seal === digest(content) ? content : undefined;
  }

  /** A file that every run reads gets a time that follows from its digest, which would cost more than the reading. */
  write(name: string, content: Uint8Array, { isReadOften = false } = {}): boolean {
    const seal = digest(content);
    const modified = isReadOften ? new Date(timeOf(seal)) : undefined;
    const sealed = Buffer.concat([Buffer.from(seal), content]);
    const isWritten = this.writeRaw(name, sealed, modified);
    free(sealed);
    return isWritten;
  }

  /** Returns the JSON value that any build has remembered under the key. `kind` names a folder. */
  recall(kind: string, key: string): unknown {
    const text = this.read(`${kind}/${nameFor(key)}`)?.toString();
    const prefix = JSON.stringify(key);
    return text?.startsWith(prefix) ? JSON.parse(text.slice(prefix.length)) : undefined;
  }

  remember(kind: string, key: string, value: unknown): boolean {
    return this.write(`${kind}/${nameFor(key)}`, Buffer.from(JSON.stringify(key) + JSON.stringify(value)));
  }

  /** Returns what this build has computed from the inputs, or else computes it and keeps it as JSON. */
  async memoize<T>(kind: string, inputs: string, compute: () => Promise<T>): Promise<T> {
    const key = `${BUILD_ID} ${inputs}`;
    const stored = this.recall(kind, key) as T | undefined;
    if (stored !== undefined) return stored;
    const value = await compute();
    this.remember(kind, key, value);
    return value;
  }

  noteGrowth(bytes: number): void {
    this.growth().bytes += bytes;
  }

  /** Tells what the run has added since the last call. */
  takeGrowth(): Growth {
    const growth = this.growth();
    growths.delete(this.environment.now);
    return growth;
  }

  /** Tells that deny has written to the directory. Nothing is deleted from any other. */
  isOurs(): boolean {
    return this.readRaw("CACHEDIR.TAG")?.includes("a cache of deny") ?? false;
  }

  noteWriteFault(error: unknown): void {
    const fault = `cannot write to the cache at ${this.directory}: ${systemReasonOf(error)}`;
    if (this.writeFault === undefined) this.environment.log("info", fault);
    this.writeFault = fault;
  }

  private growth(): Growth {
    return getOrInsert(growths, this.environment.now, () => ({ bytes: 0, isFirst: false }));
  }

  /** Backup programs skip a directory with this file. */
  private tag(directory: string): void {
    if (!this.isTagged && !existsSync(join(directory, "CACHEDIR.TAG"))) {
      writeFileSync(join(directory, "CACHEDIR.TAG"), TAG);
      this.growth().isFirst = true;
    }
    this.isTagged = true;
  }
}

/** The time lies years back, so that no later write gives it by chance, and on an even second, as FAT needs it. */
function timeOf(seal: string): number {
  return Date.UTC(2020, 0) + 2000 * Number.parseInt(seal.slice(0, 6), 16);
}
