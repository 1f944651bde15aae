import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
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

/**
 * The paths of the advisories about crates that git tracks. Its index spells them out, which spares a look into each of
 * a thousand folders. None if there is no index, or one in version 4, which abbreviates paths.
 */
export function trackedAdvisories(directory: string): readonly string[] {
  try {
    const index = readFileSync(join(directory, ".git", "index"), "latin1");
    const isPlain = index.startsWith("DIRC") && index.charCodeAt(7) < 4;
    return (isPlain && index.match(/crates\/[\w-]+\/[\w.-]+\.md(?=\0)/g)) || [];
  } catch {
    return [];
  }
}
