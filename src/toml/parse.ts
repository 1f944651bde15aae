import { parse, TomlError } from "smol-toml";
import { Failure } from "../failure.ts";
import type { TextFile } from "./place.ts";

export type TomlTable = Readonly<Record<string, unknown>>;

export function isTable(value: unknown): value is TomlTable {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

export function parseToml(file: TextFile): TomlTable {
  try {
    return parse(file.text, { integersAsBigInt: "asNeeded" });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw new Failure(`${file.path} is not valid TOML at line ${error.line}`, {
      remedy: "correct the file and run again",
      cause: error,
    });
  }
}
