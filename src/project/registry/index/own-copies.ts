import type { Stats } from "node:fs";
import type { Cache } from "../../../base/cache/cache.ts";
import { nameFor } from "../../../base/cache/digest.ts";
import type { Downloads } from "../../../base/cache/marks.ts";
import { stampOf, statIfPresent } from "../../../base/files/read.ts";
import { free } from "../../../base/free.ts";
import type { StoreContext } from "../context.ts";
import type { Copy } from "./copies.ts";
import { findRecord } from "./entry.ts";
import type { IndexRecord } from "./record.ts";

export interface FetchedEntry {
  /** It is empty if the registry has no such crate. */
  readonly bytes: Buffer;
  readonly validator: string | undefined;
}

/** Keeps the entries that we fetched ourselves: each a validator, a line feed and the body. */
export class OwnCopies {
  private readonly cache: Cache;
  private readonly downloads: Downloads;
  private readonly folder: string;
  private readonly directory: string | undefined;
  private isInUse: boolean;

  constructor({ cache, downloads }: StoreContext, registryId: string) {
    this.downloads = downloads;
    this.cache = cache;
    this.folder = `index/${nameFor(registryId)}`;
    this.directory = cache.pathOf(this.folder);
    this.isInUse = this.directory !== undefined && statIfPresent(this.directory) !== undefined;
  }

  find(name: string): Copy | undefined {
    const stats = this.statsOf(name);
    if (stats) this.downloads.note(this.nameOf(name));
    return stats && copyOf(stampOf(stats), stats.mtimeMs, () => this.cache.read(this.nameOf(name)));
  }

  /** Frees `bytes`. The entry stays in memory until its first use; for the whole run if the cache will not take it. */
  put(name: string, { bytes, validator = "" }: FetchedEntry): Copy {
    const content = Buffer.concat([Buffer.from(`${validator}\n`), bytes]);
    free(bytes);
    this.downloads.note(this.nameOf(name), this.isAbsent(name));
    const isStored = this.cache.write(this.nameOf(name), content);
    this.isInUse ||= isStored;
    const stats = isStored ? this.statsOf(name) : undefined;
    if (!stats) return copyOf(`${Math.random()}`, Date.now(), () => Buffer.from(content));
    const unused = [content];
    return copyOf(stampOf(stats), Date.now(), () => unused.pop() ?? this.cache.read(this.nameOf(name)));
  }

  private nameOf(name: string): string {
    return `${this.folder}/${fileNameOf(name)}`;
  }

  /** Another run may have begun the folder since this one looked. */
  private isAbsent(name: string): boolean {
    return statIfPresent(`${this.directory}/${fileNameOf(name)}`) === undefined;
  }

  private statsOf(name: string): Stats | undefined {
    return this.isInUse ? statIfPresent(`${this.directory}/${fileNameOf(name)}`) : undefined;
  }
}

/** The name gets a suffix, because some crate names are device names on Windows. */
function fileNameOf(name: string): string {
  return `${name.toLowerCase()}~entry`;
}

/** Each call of `load` must give a buffer of its own. */
function copyOf(stamp: string, fetchedAt: number, load: () => Buffer | undefined): Copy {
  const read = (): Buffer | undefined => {
    const content = load();
    return content?.subarray(content.indexOf("\n") + 1);
  };
  return {
    stamp,
    fetchedAt,
    isOwn: true,
    read,
    record(version: string): IndexRecord | undefined {
      const bytes = read();
      const record = bytes && findRecord(bytes, version);
      if (bytes) free(bytes);
      return record;
    },
    validator(): string | undefined {
      const content = load();
      return content?.toString("utf8", 0, content.indexOf("\n")) || undefined;
    },
  };
}
