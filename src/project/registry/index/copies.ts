import { readSync } from "node:fs";
import { join } from "node:path";
import { MAX_INDEX_ENTRY_BYTES } from "../../../base/files/limits.ts";
import {
  probeTextFile,
  readBytesIfPresent,
  readStartIfPresent,
  stampOf,
  statIfPresent,
  withFile,
} from "../../../base/files/read.ts";
import { findRecord, searchRecord } from "./entry.ts";
import { entryPath } from "./layout.ts";
import type { IndexRecord } from "./record.ts";

/** A copy is a crate's index entry as some place on this machine has it. */
export interface Copy {
  /** The stamp changes whenever the content does. */
  readonly stamp: string;
  /** The time is in epoch milliseconds. It is undefined if the copy may be from another registry. */
  readonly fetchedAt: number | undefined;
  /** Only for our own copies does that time show that the registry was asked then. */
  readonly isOwn: boolean;
  /** Returns a buffer that the caller may free, or undefined if the copy is damaged or gone. */
  read(): Buffer | undefined;
  record(version: string): IndexRecord | undefined;
  /** Returns `etag: VALUE` or `last-modified: VALUE`, from the answer that brought it. */
  validator(): string | undefined;
}

/** Looks for a crate's entry in one place. */
export type CopyFinder = (name: string) => Copy | undefined;

const HEADER_BYTES = 1024;
const TAIL_BYTES = 8 * 1024;

/** Finds entries in a folder with the index's own layout: a local registry's, or Cargo's `.cache`. */
export function copiesIn(directory: string, isCertain: boolean): CopyFinder {
  return (name) => {
    const path = `${directory}/${entryPath(name)}`;
    const stats = statIfPresent(path);
    return stats?.isFile() ? new FileCopy(path, stampOf(stats), isCertain ? stats.mtimeMs : undefined) : undefined;
  };
}

class FileCopy implements Copy {
  readonly stamp: string;
  readonly fetchedAt: number | undefined;
  readonly isOwn = false;
  private readonly path: string;

  constructor(path: string, stamp: string, fetchedAt: number | undefined) {
    this.path = path;
    this.stamp = stamp;
    this.fetchedAt = fetchedAt;
  }

  read(): Buffer | undefined {
    return readBytesIfPresent(this.path, MAX_INDEX_ENTRY_BYTES);
  }

  /** Entries run to megabytes and a locked version is mostly among the last, so this reads from the end. */
  record(version: string): IndexRecord | undefined {
    const nearEnd = withFile(this.path, (descriptor, size) => {
      for (let length = TAIL_BYTES; size <= MAX_INDEX_ENTRY_BYTES; length *= 4) {
        const record = searchRecord(readTail(descriptor, size, Math.min(length, size)), version);
        if (record || length >= size) return record;
      }
      return undefined;
    });
    const bytes = nearEnd ? undefined : this.read();
    return bytes ? findRecord(bytes, version) : nearEnd;
  }

  validator(): string | undefined {
    const header = readStartIfPresent(this.path, HEADER_BYTES)?.toString("latin1", 5);
    return this.fetchedAt === undefined ? undefined : /^(?:etag|last-modified): [ -~]+/.exec(header ?? "")?.[0];
  }
}

let tails = Buffer.alloc(0);

/** The result is valid until the next call. One buffer serves all, as a thousand would keep the collector busy. */
function readTail(descriptor: number, size: number, length: number): Buffer {
  if (tails.length < length) tails = Buffer.allocUnsafe(length * 2);
  return tails.subarray(0, readSync(descriptor, tails, 0, length, size - length));
}

/** This is Cargo's clone of a git index. The `.cache` folder beside it only repeats what the clone once said. */
export interface ClonedIndex {
  readonly gitdir: string;
  readonly commit: string;
  readonly fetchedAt: number;
  /** Lets isomorphic-git read each pack once. */
  readonly cache: object;
}

const HEAD = "refs/remotes/origin/HEAD";

/** Finds the clone that was fetched last among those in Cargo's folders for one index. */
export function newestClone(folders: readonly string[]): ClonedIndex | undefined {
  return folders
    .flatMap((folder) => cloneAt(join(folder, ".git")) ?? [])
    .sort((a, b) => b.fetchedAt - a.fetchedAt)
    .at(0);
}

function cloneAt(gitdir: string): ClonedIndex | undefined {
  for (const [file, pattern] of [
    [HEAD, /^([0-9a-f]{40})\s*$/],
    ["packed-refs", new RegExp(`^([0-9a-f]{40}) ${HEAD}$`, "m")],
  ] as const) {
    const path = join(gitdir, file);
    const stats = statIfPresent(path);
    const commit = stats && pattern.exec(probeTextFile(path)?.text ?? "")?.[1];
    if (stats && commit) return { gitdir, commit, fetchedAt: stats.mtimeMs, cache: {} };
  }
  return undefined;
}
