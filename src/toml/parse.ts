import { parse, TomlError } from "smol-toml";
import type { TextFile } from "./place.ts";
import { MAX_NESTING, nestingFailure, syntaxFailure } from "./syntax-failure.ts";

export type TomlTable = Readonly<Record<string, unknown>>;

export function isTable(value: unknown): value is TomlTable {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Date);
}

// The parser limits brackets but not dotted keys. Only a file with a long run of dots is worth measuring.
const MANY_DOTS = /(?:\.[^.\n=]*){12}/;

export function parseToml(file: TextFile): TomlTable {
  let document: TomlTable;
  try {
    document = parse(file.text, { integersAsBigInt: "asNeeded", maxDepth: MAX_NESTING });
  } catch (error) {
    throw error instanceof TomlError ? syntaxFailure(file, error) : error;
  }
  if (MANY_DOTS.test(file.text) && isTooDeep(document)) throw nestingFailure(file);
  return document;
}

function isTooDeep(document: TomlTable): boolean {
  let layer: object[] = [document];
  for (let depth = 0; depth <= MAX_NESTING && layer.length > 0; depth++) {
    layer = layer.flatMap((value) => Object.values(value)).filter((value) => typeof value === "object");
  }
  return layer.length > 0;
}
