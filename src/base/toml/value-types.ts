import { unlessThrown } from "../failure.ts";
import { isTable, type TomlTable } from "./parse.ts";

/** A value type reads one kind of value, from a file or from the command line. */
export interface ValueType<T> {
  /** This text completes "must be". */
  readonly expected: string;
  /** The result is undefined if the value has another type. */
  read(value: unknown): T | undefined;
}

/** Makes the type of the values that pass a test, which must make sure that they are a `T`. */
export function accepting<T>(expected: string, accepts: (value: unknown) => boolean): ValueType<T> {
  return { expected, read: (value) => (accepts(value) ? (value as T) : undefined) };
}

export const STRING: ValueType<string> = accepting("a string", (value) => typeof value === "string");
export const BOOLEAN: ValueType<boolean> = accepting("true or false", (value) => typeof value === "boolean");
export const INTEGER: ValueType<number> = accepting("a whole number", Number.isInteger);
export const STRINGS: ValueType<readonly string[]> = accepting("a list of strings", isStringList);
export const TABLE: ValueType<TomlTable> = accepting("a table", isTable);

export function isStringList(value: unknown): value is readonly string[] {
  return Array.isArray(value) && value.every((item) => typeof item === "string");
}

/** Makes the type of the strings that `parse` understands. */
export function parsedString<T>(expected: string, parse: (text: string) => T | undefined): ValueType<T> {
  return { expected, read: (value) => (typeof value === "string" ? parse(value) : undefined) };
}

/** Gives the object in a JSON text, or undefined if the text is anything else. */
export function tryParseJsonObject(text: string): TomlTable | undefined {
  return TABLE.read(unlessThrown(() => JSON.parse(text)));
}
