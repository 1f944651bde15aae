import { Failure } from "../failure.ts";
import { type KeyPlace, placeBelow, type TextFile } from "../place.ts";
import { isTable, parseToml, type TomlTable } from "./parse.ts";
import { BOOLEAN, INTEGER, STRING, STRINGS, TABLE, type ValueType } from "./value-types.ts";

/** A dialect holds what differs between kinds of file: the wording of errors, and which faults stop the reading. */
export interface TomlDialect {
  invalid(place: KeyPlace, problem: string, remedy?: string): Failure;
  missing(table: KeyPlace, key: string, expected: string): Failure;
  /** These words come before the expected type. The default is "must be". */
  readonly mismatch?: string;
  /** `noteOtherKeys` reports each unknown key here. */
  readonly onUnknownKey?: (place: KeyPlace) => void;
  /** If this is given, `eachTable` and `list` report a malformed entry here and leave it out. */
  readonly onBadEntry?: (failure: Failure) => void;
}

const CARGO: TomlDialect = {
  invalid: (place, problem, remedy = "correct the value and run again") =>
    new Failure(`${place.file.path}: \`${keyNameOf(place)}\` ${problem}`, { place, remedy }),
  missing: (place, key) =>
    new Failure(`${place.file.path}: \`${keyNameOf(placeBelow(place, key))}\` is missing`, {
      place,
      remedy: `add \`${key} = "..."\``,
    }),
};

export function keyNameOf({ keyPath }: KeyPlace): string {
  return keyPath.filter((key) => typeof key === "string").join(".");
}

/** Reads typed values from a table, key by key. Unknown keys pass unless the caller asks about them. */
export class TableReader {
  readonly values: TomlTable;
  readonly place: KeyPlace;
  private readonly dialect: TomlDialect;

  constructor(values: TomlTable, place: KeyPlace, dialect: TomlDialect = CARGO) {
    this.values = values;
    this.place = place;
    this.dialect = dialect;
  }

  static of(file: TextFile, dialect?: TomlDialect): TableReader {
    return new TableReader(parseToml(file), { file, keyPath: [] }, dialect);
  }

  keys(): string[] {
    return Object.keys(this.values);
  }

  get(key: string): unknown {
    const value = this.values[key];
    return value !== undefined && Object.hasOwn(this.values, key) ? value : undefined;
  }

  has(key: string): boolean {
    return this.get(key) !== undefined;
  }

  /** Gives the key as this table spells it, since some of Cargo's keys have an older spelling with underscores. */
  spelling(key: string): string {
    return this.has(key) ? key : key.replaceAll("-", "_");
  }

  placeOf(key: string): KeyPlace {
    return { file: this.place.file, keyPath: this.place.keyPath.concat(key) };
  }

  optional<T>(key: string, type: ValueType<T>): T | undefined {
    const value = this.get(key);
    return value === undefined ? undefined : (type.read(value) ?? this.mistyped(this.placeOf(key), type.expected));
  }

  required<T>(key: string, type: ValueType<T>): T {
    return this.optional(key, type) ?? this.missing(key, type.expected);
  }

  string(key: string): string | undefined {
    return this.optional(key, STRING);
  }

  requiredString(key: string): string {
    return this.required(key, STRING);
  }

  boolean(key: string): boolean | undefined {
    return this.optional(key, BOOLEAN);
  }

  integer(key: string): number | undefined {
    return this.optional(key, INTEGER);
  }

  strings(key: string): readonly string[] | undefined {
    return this.optional(key, STRINGS);
  }

  table(key: string): TableReader | undefined {
    const values = this.optional(key, TABLE);
    return values && new TableReader(values, this.placeOf(key), this.dialect);
  }

  tableOrEmpty(key: string): TableReader {
    return this.table(key) ?? new TableReader({}, this.placeOf(key), this.dialect);
  }

  tables(key: string): TableReader[] {
    const items = this.get(key) ?? [];
    if (!Array.isArray(items) || !items.every(isTable)) this.mistyped(this.placeOf(key), "a list of tables");
    return this.list(key, (table) => table);
  }

  /** Reads each table of an array of tables. */
  list<T>(key: string, read: (table: TableReader) => T): T[] {
    const items = this.get(key) ?? [];
    if (!Array.isArray(items)) this.mistyped(this.placeOf(key), "an array of tables: use [[ ]]");
    const results: T[] = [];
    items.forEach((item, index) => {
      const place = { file: this.place.file, keyPath: this.place.keyPath.concat(key, index) };
      try {
        results.push(
          read(new TableReader(isTable(item) ? item : this.mistyped(place, TABLE.expected), place, this.dialect)),
        );
      } catch (error) {
        this.skipEntry(error);
      }
    });
    return results;
  }

  /** Reads each array of tables directly below this table. */
  eachList<T>(read: (table: TableReader) => T): Map<string, T[]> {
    return new Map(this.keys().map((key) => [key, this.list(key, read)]));
  }

  /** Reads each table directly below this one. */
  eachTable<T>(read: (table: TableReader, key: string) => T): Map<string, T> {
    const results = new Map<string, T>();
    for (const key of this.keys()) {
      try {
        results.set(key, read(this.tableOrEmpty(key), key));
      } catch (error) {
        this.skipEntry(error);
      }
    }
    return results;
  }

  noteOtherKeys(known: readonly string[]): void {
    for (const key in this.values) {
      if (!known.includes(key)) this.dialect.onUnknownKey?.({ ...this.placeOf(key), part: "key" });
    }
  }

  /** Use this where an unknown key might change the meaning of the entry. */
  refuseOtherKeys(known: readonly string[]): void {
    for (const key in this.values) {
      if (known.includes(key)) continue;
      throw this.dialect.invalid({ ...this.placeOf(key), part: "key" }, `is not one of ${known.join(", ")}`);
    }
  }

  invalid(key: string, problem: string, remedy?: string): Failure {
    return this.dialect.invalid(this.placeOf(key), problem, remedy);
  }

  /** Describes a problem with the table as a whole. */
  failure(problem: string): Failure {
    return this.dialect.invalid(this.place, problem);
  }

  missing(key: string, expected = "a value"): never {
    throw this.dialect.missing(this.place, key, expected);
  }

  private mistyped(place: KeyPlace, expected: string): never {
    throw this.dialect.invalid(place, `${this.dialect.mismatch ?? "must be"} ${expected}`);
  }

  private skipEntry(error: unknown): void {
    if (!(error instanceof Failure && this.dialect.onBadEntry)) throw error;
    this.dialect.onBadEntry(error);
  }
}
