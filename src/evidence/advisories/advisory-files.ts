import { readdirSync } from "node:fs";
import { systemCodeOf } from "../../base/failure.ts";
import { systemReasonOf } from "../../base/files/system-error.ts";
import { DamagedDatabase } from "./damaged-database.ts";

export function isAdvisoryFile(name: string): boolean {
  return name.endsWith(".md");
}

/** The visible names in a folder; none if it is some other file. */
export function namesInFolder(path: string): string[] {
  try {
    return readdirSync(path).filter((name) => !name.startsWith("."));
  } catch (error) {
    if (systemCodeOf(error) === "ENOTDIR") return [];
    throw new DamagedDatabase(`cannot read the advisories in ${path}: ${systemReasonOf(error)}`, {
      cause: error,
    });
  }
}

/** The advisory files at or below a path, at any depth. Paths start at the database's directory and use `/`. */
export function advisoryFilesAt(directory: string, path: string): string[] {
  if (isAdvisoryFile(path)) return [path];
  const names = namesInFolder(`${directory}/${path}`).sort();
  return names.flatMap((name) => advisoryFilesAt(directory, `${path}/${name}`));
}
