import { Failure } from "../../base/failure.ts";
import type { KeyPlace, TextFile } from "../../base/place.ts";
import { isTable, parseToml, type TomlTable } from "../../base/toml/parse.ts";

/** Typed access to a table in one of Cargo's files. Unknown keys are left alone, as Cargo leaves them. */
export class Fields {
  readonly values: TomlTable;
  readonly place: KeyPlace;

  constructor(values: TomlTable, place: KeyPlace) {
    this.values = values;
    this.place = place;
  }

  static of(file: TextFile): Fields {
    return new Fields(parseToml(file), { file, keyPath: [] });
  }

  keys(): string[] {
    return Object.keys(this.values);
  }

  get(key: string): unknown {
    return Object.hasOwn(this.values, key) ? this.values[key] : undefined;
  }

  /** The key as it is written here: some have an older spelling with underscores. */
  spelling(key: string): string {
    return this.get(key) === undefined ? key.replaceAll("-", "_") : key;
  }

  placeOf(key: string): KeyPlace {
    return { file: this.place.file, keyPath: this.place.keyPath.concat(key) };
  }

  string(key: string): string | undefined {
    const value = this.get(key);
    if (value === undefined || typeof value === "string") return value;
    throw this.mistyped(key, "a string");
  }

  requiredString(key: string): string {
    const value = this.string(key);
    if (value !== undefined) return value;
    throw new Failure(`${this.place.file.path}: \`${this.nameOf(key)}\` is missing`, {
      place: this.place,
      remedy: `add \`${key} = "..."\``,
    });
  }

  boolean(key: string): boolean | undefined {
    const value = this.get(key);
    if (value === undefined || typeof value === "boolean") return value;
    throw this.mistyped(key, "true or false");
  }

  integer(key: string): number | undefined {
    const value = this.get(key);
    if (value === undefined || (typeof value === "number" && Number.isInteger(value))) return value;
    throw this.mistyped(key, "a whole number");
  }

  strings(key: string): readonly string[] | undefined {
    const value = this.get(key);
    if (value === undefined || isStringList(value)) return value;
    throw this.mistyped(key, "a list of strings");
  }

  table(key: string): Fields | undefined {
    const value = this.get(key);
    if (value === undefined) return undefined;
    if (isTable(value)) return new Fields(value, this.placeOf(key));
    throw this.mistyped(key, "a table");
  }

  tables(key: string): Fields[] {
    const value = this.get(key) ?? [];
    if (!Array.isArray(value) || !value.every(isTable)) throw this.mistyped(key, "a list of tables");
    const { file, keyPath } = this.place;
    return value.map((table, index) => new Fields(table, { file, keyPath: keyPath.concat(key, index) }));
  }

  invalid(key: string, problem: string, remedy = "correct the value and run again"): Failure {
    return new Failure(`${this.place.file.path}: \`${this.nameOf(key)}\` ${problem}`, {
      place: this.placeOf(key),
      remedy,
    });
  }

  private mistyped(key: string, expected: string): Failure {
    return this.invalid(key, `must be ${expected}`);
  }

  private nameOf(key: string): string {
    return [...this.place.keyPath.filter((part) => typeof part === "string"), key].join(".");
  }
}

export function isStringList(value: unknown): value is readonly string[] {
  return Array.isArray(value) && value.every((item) => typeof item === "string");
}
