import { BUILD_ID, type Cache } from "./cache.ts";
import { nameFor } from "./digest.ts";

/** Entries that this run did not use are kept for other branches and options, up to this many plus those it did. */
const SPARE_ENTRIES = 500;

/** Each workspace or database has its own tables in the cache. A table is one file, which is read at first use. */
export class CacheTables {
  private readonly cache: Cache;
  private readonly owner: string;
  private readonly tables = new Map<string, CacheTable<unknown>>();

  constructor(cache: Cache, owner: string) {
    this.cache = cache;
    this.owner = owner;
  }

  /** The values must survive JSON. Their type is not checked, since only this build can have written them. */
  table<T>(name: string): CacheTable<T> {
    // This is called several times for each crate, so the file is named only once.
    return (this.tables.get(name) ?? this.open(name)) as CacheTable<T>;
  }

  save(): void {
    for (const table of this.tables.values()) table.save();
  }

  private open(name: string): CacheTable<unknown> {
    const table = new CacheTable(this.cache, `tables/${nameFor(this.owner)}/${nameFor(name)}`, `${BUILD_ID} ${name}`);
    this.tables.set(name, table);
    return table;
  }
}

/**
 * An entry is valid while its stamp is the same. The stamp stands for all that the value was computed from: a file's
 * size and times, or its whole text. An entry needs none if its key says it all, as a checksum does.
 */
export class CacheTable<T> {
  private readonly cache: Cache;
  private readonly file: string;
  private readonly title: string;
  private readonly entries: Map<string, readonly [stamp: string, value: T]>;
  /** Most runs save nothing, so the keys are only listed, with repeats. */
  private readonly asked: string[] = [];
  private isChanged = false;

  constructor(cache: Cache, file: string, title: string) {
    this.cache = cache;
    this.file = file;
    this.title = title;
    try {
      const [storedTitle, entries] = JSON.parse(cache.read(file)?.toString() ?? "[]");
      this.entries = new Map(storedTitle === title ? entries : []);
    } catch {
      // A crash of the machine can lose content and leave the file's time.
      this.entries = new Map();
    }
  }

  get(key: string, stamp = ""): T | undefined {
    this.asked.push(key);
    const entry = this.entries.get(key);
    return entry?.[0] === stamp ? entry[1] : undefined;
  }

  set(key: string, value: T, stamp = ""): void {
    this.asked.push(key);
    this.entries.set(key, [stamp, value]);
    this.isChanged = true;
  }

  /** Returns the valid entry, or else computes it. An undefined value is not kept. */
  memoize<Value extends T | undefined>(key: string, stamp: string, compute: () => Value): T | Value {
    const stored = this.get(key, stamp);
    if (stored !== undefined) return stored;
    const value = compute();
    if (value !== undefined) this.set(key, value, stamp);
    return value;
  }

  save(): void {
    if (!this.isChanged || this.cache.directory === undefined) return;
    const [all, used] = [[...this.entries], new Set(this.asked)];
    const usedFirst = [...all.filter(([key]) => used.has(key)), ...all.filter(([key]) => !used.has(key))];
    const kept = usedFirst.slice(0, 2 * used.size + SPARE_ENTRIES);
    this.cache.write(this.file, Buffer.from(JSON.stringify([this.title, kept])), { isReadOften: true });
    this.isChanged = false;
  }
}
