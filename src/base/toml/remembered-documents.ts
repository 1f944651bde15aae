import type { Table } from "../cache/pack.ts";
import type { TextFile } from "../place.ts";
import { parseToml, type TomlTable } from "./parse.ts";

export type TomlParser = (file: TextFile) => TomlTable;

/** JSON is read several times faster than TOML. The file is still read, and compared in full with what was parsed. */
export function rememberingParser(table: Table): TomlParser {
  return (file) => {
    // A pack is read only as this build wrote it, so its shapes are ours.
    const stored = table.get(file.path) as readonly [text: string, document: TomlTable] | undefined;
    if (stored?.[0] === file.text) return stored[1];
    const document = parseToml(file);
    if (survivesJson(document)) table.set(file.path, [file.text, document]);
    return document;
  };
}

/** Dates, big integers, `inf` and `nan` do not. */
function survivesJson(value: unknown): boolean {
  if (typeof value === "object" && value !== null)
    return !(value instanceof Date) && Object.values(value).every(survivesJson);
  return typeof value === "number" ? Number.isFinite(value) : typeof value !== "bigint";
}
