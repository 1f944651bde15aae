import type { CacheTable } from "../cache/tables.ts";
import type { TextFile } from "../place.ts";
import { parseToml, type TomlTable } from "./parse.ts";

export type TomlParser = (file: TextFile) => TomlTable;

/** JSON is read several times faster than TOML. The file is still read, and compared in full with what was parsed. */
export function rememberingParser(table: CacheTable<TomlTable>): TomlParser {
  return (file) => {
    const stored = table.get(file.path, file.text);
    if (stored) return stored;
    const document = parseToml(file);
    if (survivesJson(document)) table.set(file.path, document, file.text);
    return document;
  };
}

/** JSON cannot hold dates, big integers, `inf` or `nan`. */
function survivesJson(value: unknown): boolean {
  if (typeof value === "object" && value !== null)
    return !(value instanceof Date) && Object.values(value).every(survivesJson);
  return typeof value === "number" ? Number.isFinite(value) : typeof value !== "bigint";
}
