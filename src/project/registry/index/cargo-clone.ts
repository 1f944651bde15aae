import fs from "node:fs";
import { readBlob } from "isomorphic-git";
import type { ClonedIndex, Copy } from "./copies.ts";
import { findRecord } from "./entry.ts";
import { entryPath } from "./layout.ts";

/** Reads a crate's entry from Cargo's clone of a git index, unless the clone has none or cannot be read. */
export async function copyInClone(clone: ClonedIndex, name: string): Promise<Copy | undefined> {
  const { gitdir, commit, cache, fetchedAt } = clone;
  try {
    const { oid, blob } = await readBlob({ fs, gitdir, cache, oid: commit, filepath: entryPath(name) });
    const bytes = Buffer.from(blob.buffer, blob.byteOffset, blob.length);
    return {
      stamp: oid,
      fetchedAt,
      isOwn: false,
      read: () => Buffer.from(bytes),
      record: (version: string) => findRecord(bytes, version),
      validator: () => undefined,
    };
  } catch {
    return undefined;
  }
}
