import { BUILD_ID } from "./build-id.ts";
import type { Cache } from "./cache.ts";
import { nameFor } from "./digest.ts";

/** Entries that this run did not use are kept for other branches and options, up to this many plus those it did. */
const SPARE_ENTRIES = 500;

/** One workspace's share of the cache: a few tables of JSON values, each a single file that is read at first use. */
export class Pack {
  private readonly cache: Cache;
  private readonly scope: string;
  private readonly tables = new Map<string, Table>();

  constructor(cache: Cache, scope: string) {
    this.cache = cache;
    this.scope = scope;
  }

  table(name: string): Table {
    let table = this.tables.get(name);
    if (!table) {
      const title = `${BUILD_ID} ${name}`;
      table = new Table(this.cache, `packs/${nameFor(this.scope)}/${nameFor(name)}`, title);
      this.tables.set(name, table);
    }
    return table;
  }

  save(): void {
    for (const table of this.tables.values()) table.save();
  }
}

export class Table {
  private readonly cache: Cache;
  private readonly file: string;
  private readonly title: string;
  private readonly entries: Map<string, unknown>;
  private readonly used = new Set<string>();
  private isChanged = false;

  constructor(cache: Cache, file: string, title: string) {
    this.cache = cache;
    this.file = file;
    this.title = title;
    const stored = cache.readUntouched(file);
    this.entries = new Map(Array.isArray(stored) && stored[0] === title ? stored[1] : []);
  }

  get(key: string): unknown {
    this.used.add(key);
    return this.entries.get(key);
  }

  set(key: string, value: unknown): void {
    this.used.add(key);
    this.entries.set(key, value);
    this.isChanged = true;
  }

  save(): void {
    if (!this.isChanged || this.cache.directory === undefined) return;
    const all = [...this.entries];
    const kept = [...all.filter(([key]) => this.used.has(key)), ...all.filter(([key]) => !this.used.has(key))];
    this.cache.writeUntouched(this.file, [this.title, kept.slice(0, 2 * this.used.size + SPARE_ENTRIES)]);
    this.isChanged = false;
  }
}
