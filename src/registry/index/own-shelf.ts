import type { Cache } from "../../cache/cache.ts";
import { nameFor } from "../../cache/digest.ts";
import { stampOf, statIfPresent } from "../../files/stamp.ts";
import { findRecord } from "./entry.ts";
import type { IndexRecord } from "./record.ts";
import type { Copy } from "./shelf.ts";

export interface FetchedEntry {
  /** Empty if the registry has no such crate. */
  readonly bytes: Buffer;
  readonly validator: string | undefined;
}

/** The entries that we fetched ourselves: each a validator, a line feed and the body. */
export class OwnShelf {
  private readonly cache: Cache;
  private readonly folder: string;
  private readonly directory: string | undefined;
  private isInUse: boolean;

  constructor(cache: Cache, registryId: string) {
    this.cache = cache;
    this.folder = `index/${nameFor(registryId)}`;
    this.directory = cache.pathOf(this.folder);
    this.isInUse = this.directory !== undefined && statIfPresent(this.directory) !== undefined;
  }

  find(name: string): Copy | undefined {
    const file = fileNameOf(name);
    const stats = this.isInUse ? statIfPresent(`${this.directory}/${file}`) : undefined;
    return stats && copyOf(stampOf(stats), stats.mtimeMs, () => this.cache.read(`${this.folder}/${file}`));
  }

  /** If the cache will not take the entry, it is held in memory for this run. */
  put(name: string, { bytes, validator = "" }: FetchedEntry): Copy {
    const content = Buffer.concat([Buffer.from(`${validator}\n`), bytes]);
    const isStored = this.cache.write(`${this.folder}/${fileNameOf(name)}`, content);
    this.isInUse ||= isStored;
    return (isStored && this.find(name)) || copyOf(`${Math.random()}`, Date.now(), () => content);
  }
}

/** With a suffix, because some crate names are device names on Windows. */
function fileNameOf(name: string): string {
  return `${name.toLowerCase()}~entry`;
}

function copyOf(stamp: string, fetchedAt: number, load: () => Buffer | undefined): Copy {
  const read = (): Buffer | undefined => {
    const content = load();
    return content?.subarray(content.indexOf("\n") + 1);
  };
  return {
    stamp,
    fetchedAt,
    read,
    record(version: string): IndexRecord | undefined {
      const bytes = read();
      return bytes && findRecord(bytes, version);
    },
    validator(): string | undefined {
      const content = load();
      return content?.toString("utf8", 0, content.indexOf("\n")) || undefined;
    },
  };
}
