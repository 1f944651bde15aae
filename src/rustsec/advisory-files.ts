import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Failure, systemCodeOf } from "../failure.ts";
import { systemReasonOf } from "../files/system-error.ts";

export function isAdvisoryFile(name: string): boolean {
  return name.endsWith(".md");
}

/** The visible names in a folder; none if it is some other file. */
export function namesInFolder(path: string): string[] {
  try {
    return readdirSync(path).filter((name) => !name.startsWith("."));
  } catch (error) {
    if (systemCodeOf(error) === "ENOTDIR") return [];
    throw new Failure(`cannot read the advisories in ${path}: ${systemReasonOf(error)}`, {
      remedy: "check its permissions, or delete the database so that it is fetched again",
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

/** Git's index spells out every path, so it finds a file without a look into a thousand folders. A miss proves nothing. */
export function isTrackedAdvisory(directory: string, id: string): boolean {
  try {
    const index = readFileSync(join(directory, ".git", "index"), "latin1");
    const end = index.indexOf(`/${id}.md\0`);
    const folder = index.slice(index.lastIndexOf("crates/", end), end);
    return end >= 0 && existsSync(join(directory, folder, `${id}.md`));
  } catch {
    return false;
  }
}
