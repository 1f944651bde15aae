import type { KeyPlace } from "../../base/place.ts";
import { accepting, BOOLEAN, INTEGER, STRING, type ValueType } from "../../base/toml/value-types.ts";
import { didYouMean } from "../diagnostics/nearest.ts";
import type { Problems } from "./problems.ts";
import type { Setting } from "./setting.ts";

export type JsonSchema = Readonly<Record<string, unknown>>;

/** A shape declares a config value once: its type, its validation and the schema from which the docs are made. */
export interface Shape<T> {
  /** The result is undefined only after an error was reported. */
  read(setting: Setting, problems: Problems): T | undefined;
  schema(): JsonSchema;
}

export type ValueOf<S> = S extends Shape<infer T> ? T : never;

export interface Placed<T> {
  readonly value: T;
  readonly place: KeyPlace;
}

export function wrongType(setting: Setting, expected: string, problems: Problems): undefined {
  return problems.error(setting.place, `expected ${expected}, found ${typeNameOf(setting)}`, {
    code: "wanted",
    remedy: `write ${expected} here`,
  });
}

function typeNameOf(setting: Setting): string {
  if (setting.kind !== "scalar") return `a ${setting.kind}`;
  if (setting.value instanceof Date) return "a date without quotes";
  return typeof setting.value === "bigint" ? "a very large number" : `a ${typeof setting.value}`;
}

function scalar<T>(type: ValueType<T>, schema: JsonSchema): Shape<T> {
  return {
    read: (setting, problems) =>
      (setting.kind === "scalar" ? type.read(setting.value) : undefined) ?? wrongType(setting, type.expected, problems),
    schema: () => schema,
  };
}

const NUMBER = accepting<number>("a number", (value) => typeof value === "number" && !Number.isNaN(value));
const COUNT = accepting<number>("a whole number from 0 up", (value) => Number.isInteger(value) && Number(value) >= 0);

export const string: Shape<string> = scalar(STRING, { type: "string" });
export const boolean: Shape<boolean> = scalar(BOOLEAN, { type: "boolean" });
export const number: Shape<number> = scalar(NUMBER, { type: "number" });
export const integer: Shape<number> = scalar(INTEGER, { type: "integer" });
export const count: Shape<number> = scalar(COUNT, { type: "integer", minimum: 0 });

/** Takes any value, for keys that are accepted and ignored. */
export const anything: Shape<Setting> = { read: (setting) => setting, schema: () => ({}) };

export function oneOf<const Word extends string>(...words: readonly Word[]): Shape<Word> {
  return refine(
    string,
    (text, place, problems) =>
      words.find((word) => word === text) ??
      problems.error(place, `'${text}' is not one of ${words.map((word) => `'${word}'`).join(", ")}`, {
        code: "unexpected-value",
        remedy: didYouMean(text, words) ?? "write one of those words",
      }),
    { enum: words },
  );
}

/** An invalid item is reported and left out, so that the others are still validated. */
export function list<T>(item: Shape<T>): Shape<readonly T[]> {
  return {
    read: (setting, problems) =>
      setting.kind === "list"
        ? setting.items.map((each) => item.read(each, problems)).filter((value) => value !== undefined)
        : wrongType(setting, "a list", problems),
    schema: () => ({ type: "array", items: item.schema() }),
  };
}

/** Declares a table whose keys the user chooses. */
export function dictionary<T>(item: Shape<T>): Shape<ReadonlyMap<string, T>> {
  return {
    read(setting, problems): ReadonlyMap<string, T> | undefined {
      if (setting.kind !== "table") return wrongType(setting, "a table", problems);
      const values = new Map<string, T>();
      for (const [key, entry] of setting.entries) {
        const value = item.read(entry, problems);
        if (value !== undefined) values.set(key, value);
      }
      return values;
    },
    schema: () => ({ type: "object", additionalProperties: item.schema() }),
  };
}

/** Keeps a value's place, for a label. A table has its places without this. */
export function placed<T>(shape: Shape<T>): Shape<Placed<T>> {
  return refine(shape, (value, place) => ({ value, place }));
}

/**
 * Converts or validates further: parses a string, or compares the fields of a table.
 * `schema` adds to the JSON Schema; its `title` names the type in the docs.
 */
export function refine<T, U>(
  shape: Shape<T>,
  convert: (value: T, place: KeyPlace, problems: Problems) => U | undefined,
  schema: JsonSchema = {},
): Shape<U> {
  return {
    read(setting, problems): U | undefined {
      const value = shape.read(setting, problems);
      return value === undefined ? undefined : convert(value, setting.place, problems);
    },
    schema: () => ({ ...shape.schema(), ...schema }),
  };
}

/** Reads with the first shape if the setting passes the test, else with the second. */
export function either<A, B>(isFirst: (setting: Setting) => boolean, first: Shape<A>, second: Shape<B>): Shape<A | B> {
  return {
    read: (setting, problems) => (isFirst(setting) ? first : second).read(setting, problems),
    schema: () => ({ anyOf: [first.schema(), second.schema()] }),
  };
}

/** Lets a string stand for a table that has only `key`. */
export function shorthand<T>(key: string, table: Shape<T>): Shape<T> {
  return {
    read(setting, problems): T | undefined {
      if (setting.kind === "table") return table.read(setting, problems);
      if (setting.kind === "list" || typeof setting.value !== "string") {
        return wrongType(setting, "a string or a table", problems);
      }
      return table.read({ kind: "table", place: setting.place, entries: new Map([[key, setting]]) }, problems);
    },
    schema: () => ({ anyOf: [{ type: "string" }, table.schema()] }),
  };
}
