import { closeSync, type Dirent, fstatSync, openSync, readdirSync, readSync, type Stats, statSync } from "node:fs";
import { Failure, isMissing, systemCodeOf, systemReasonOf, unlessThrown } from "../failure.ts";
import type { TextFile } from "../place.ts";
import { decodeText } from "./decode.ts";
import { formatSize, MAX_TEXT_BYTES } from "./limits.ts";

const PIPE_CHUNK_BYTES = 64 * 1024;

/** Reads a whole file, and refuses one of more than `limit` bytes. */
export function readBytesIfPresent(path: string, limit: number): Buffer | undefined {
  return withFile(path, (descriptor, size) => {
    const bytes = size > limit ? undefined : readUpTo(descriptor, size, limit + 1);
    if (bytes && bytes.length <= limit) return bytes;
    throw new Failure(`${path} is larger than the limit of ${formatSize(limit)}`, {
      remedy: "check that it is the file you meant",
    });
  });
}

/** This avoids the cost of an exception. A path that cannot be examined does not count as absent. */
export function isAbsent(path: string): boolean {
  return unlessThrown(() => statSync(path, { throwIfNoEntry: false }) === undefined) ?? false;
}

export function readStartIfPresent(path: string, length: number): Buffer | undefined {
  return withFile(path, (descriptor, size) => readUpTo(descriptor, size, length));
}

/** The result is undefined if there is no such file. Any other system error becomes a `Failure`. */
export function withFile<T>(path: string, read: (descriptor: number, size: number) => T): T | undefined {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    return read(descriptor, fstatSync(descriptor).size);
  } catch (error) {
    if (isMissing(error)) return undefined;
    if (systemCodeOf(error) === undefined) throw error;
    const isDirectory = systemCodeOf(error) === "EISDIR";
    throw new Failure(`cannot read ${path}: ${isDirectory ? "it is a directory" : systemReasonOf(error)}`, {
      remedy: "check the path and the file's permissions",
      cause: error,
    });
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** Pipes and devices report a size of 0, and are read until they end. */
function readUpTo(descriptor: number, size: number, most: number): Buffer {
  const wanted = size > 0 ? Math.min(size, most) : most;
  const chunks: Buffer[] = [];
  for (let total = 0; total < wanted; ) {
    const chunk = Buffer.allocUnsafe(Math.min(size || PIPE_CHUNK_BYTES, wanted - total));
    const length = readSync(descriptor, chunk, 0, chunk.length, null);
    if (length === wanted) return chunk;
    if (length === 0) break;
    chunks.push(chunk.subarray(0, length));
    total += length;
  }
  return Buffer.concat(chunks);
}

export function readTextFileIfPresent(path: string): TextFile | undefined {
  const bytes = readBytesIfPresent(path, MAX_TEXT_BYTES);
  return bytes && decodeTextFile(path, bytes);
}

/** This is faster than `readTextFileIfPresent` where the file is usually absent. */
export function probeTextFile(path: string): TextFile | undefined {
  return isAbsent(path) ? undefined : readTextFileIfPresent(path);
}

export function decodeTextFile(path: string, bytes: Buffer): TextFile {
  return { path, text: decodeText(bytes) };
}

export function readTextFile(path: string): TextFile {
  const file = readTextFileIfPresent(path);
  if (!file) throw new Failure(`${path} does not exist`, { remedy: "check the path" });
  return file;
}

/** The result is undefined if the path is absent or cannot be examined. */
export function statIfPresent(path: string): Stats | undefined {
  return unlessThrown(() => statSync(path, { throwIfNoEntry: false }));
}

/** The stamp changes whenever the file does: unlike the modification time, the change time cannot be set back. */
export function stampOf({ size, mtimeMs, ctimeMs }: Stats): string {
  return `${size}:${Math.floor(mtimeMs)}:${Math.floor((ctimeMs % 1e6) * 1e3)}`;
}

/** The names are sorted. A directory that cannot be read counts as empty. */
export function namesIn(directory: string): string[] {
  return unlessThrown(() => readdirSync(directory).sort()) ?? [];
}

/** A directory that cannot be read counts as empty. */
export function entriesIn(directory: string): Dirent[] {
  return unlessThrown(() => readdirSync(directory, { withFileTypes: true })) ?? [];
}
