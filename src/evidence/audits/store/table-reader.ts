import { Failure } from "../../../base/failure.ts";
import { type KeyPlace, placeBelow, type TextFile } from "../../../base/place.ts";
import { isTable, parseToml, type TomlTable } from "../../../base/toml/parse.ts";
import type { ValueType } from "./value-types.ts";

/** What to do about the flaws that need not stop a reading. */
export interface Tolerance {
  /** Hears of each key that has no meaning and would be lost in a rewrite. */
  readonly onUnknownKey?: (place: KeyPlace) => void;
  /** If given, a malformed entry is reported here and left out. */
  readonly onBadEntry?: (failure: Failure) => void;
}

/** A table of a store file, read key by key. */
export class TableReader {
  readonly place: KeyPlace;
  private readonly values: TomlTable;
  private readonly tolerance: Tolerance;

  static of(file: TextFile, tolerance: Tolerance): TableReader {
    // Other TOML parsers drop the carriage returns of multi-line strings.
    const table = parseToml(file.text.includes("\r\n") ? { ...file, text: file.text.replaceAll("\r\n", "\n") } : file);
    return new TableReader(table, { file, keyPath: [] }, tolerance);
  }

  private constructor(value: unknown, place: KeyPlace, tolerance: Tolerance) {
    if (!isTable(value)) throw malformed(place, "must be a table");
    this.place = place;
    this.values = value;
    this.tolerance = tolerance;
  }

  has(key: string): boolean {
    return Object.hasOwn(this.values, key);
  }

  isList(key: string): boolean {
    return Array.isArray(this.values[key]);
  }

  keys(): string[] {
    return Object.keys(this.values);
  }

  optional<T>(key: string, type: ValueType<T>): T | undefined {
    return this.has(key) ? this.required(key, type) : undefined;
  }

  required<T>(key: string, type: ValueType<T>): T {
    if (!this.has(key)) throw this.failure(`lacks '${key}', which is ${type.expected}`);
    const value = type.read(this.values[key]);
    if (value === undefined) throw malformed(placeBelow(this.place, key), `must be ${type.expected}`);
    return value;
  }

  /** An absent table reads as an empty one. */
  table(key: string): TableReader {
    return new TableReader(this.has(key) ? this.values[key] : {}, placeBelow(this.place, key), this.tolerance);
  }

  /** Reads each table directly below this one. */
  eachTable<T>(read: (table: TableReader, key: string) => T): Map<string, T> {
    const results = new Map<string, T>();
    for (const key of this.keys()) this.tolerating(() => results.set(key, read(this.table(key), key)));
    return results;
  }

  /** Reads each array of tables directly below this table. */
  eachList<T>(read: (table: TableReader) => T): Map<string, T[]> {
    return new Map(this.keys().map((key) => [key, this.list(key, read)]));
  }

  list<T>(key: string, read: (table: TableReader) => T): T[] {
    const items = this.values[key];
    if (!Array.isArray(items)) throw malformed(placeBelow(this.place, key), "must be an array of tables: use [[ ]]");
    const results: T[] = [];
    items.forEach((item, index) => {
      const place = placeBelow(this.place, key, index);
      this.tolerating(() => results.push(read(new TableReader(item, place, this.tolerance))));
    });
    return results;
  }

  noteOtherKeys(known: readonly string[]): void {
    for (const key in this.values) {
      if (!known.includes(key)) this.tolerance.onUnknownKey?.({ ...placeBelow(this.place, key), part: "key" });
    }
  }

  /** For entries whose meaning an unknown key might change. */
  refuseOtherKeys(known: readonly string[]): void {
    for (const key in this.values) {
      if (known.includes(key)) continue;
      throw malformed({ ...placeBelow(this.place, key), part: "key" }, `is not one of ${known.join(", ")}`);
    }
  }

  failure(complaint: string): Failure {
    return malformed(this.place, complaint);
  }

  private tolerating(read: () => void): void {
    try {
      read();
    } catch (error) {
      if (!(error instanceof Failure && this.tolerance.onBadEntry)) throw error;
      this.tolerance.onBadEntry(error);
    }
  }
}

export function keyNameOf({ keyPath }: KeyPlace): string {
  return keyPath.filter((key) => typeof key === "string").join(".");
}

function malformed(place: KeyPlace, complaint: string): Failure {
  const subject = place.keyPath.length === 0 ? "the file" : `'${keyNameOf(place)}'`;
  return new Failure(`${place.file.path}: ${subject} ${complaint}`, { place, remedy: "correct it and run again" });
}
