import { type Dirent, readdirSync, realpathSync, statSync } from "node:fs";
import { sep } from "node:path";
import { Failure } from "../failure.ts";
import { systemReasonOf } from "../files/system-error.ts";

export interface Listing {
  /** Paths, in name order. */
  readonly advisories: string[];
  /** Names, in order. */
  readonly folders: string[];
}

/** What lies directly in one folder of a database. */
export function listFolder(directory: string): Listing {
  const listing: Listing = { advisories: [], folders: [] };
  try {
    for (const entry of readdirSync(directory, { withFileTypes: true })) {
      if (entry.name.startsWith(".")) continue;
      if (isFolder(directory, entry)) listing.folders.push(entry.name);
      else if (entry.name.endsWith(".md")) listing.advisories.push(directory + sep + entry.name);
    }
  } catch (error) {
    throw new Failure(`cannot read the advisories in ${directory}: ${systemReasonOf(error)}`, {
      remedy: "check its permissions, or delete the database so that it is fetched again",
      cause: error,
    });
  }
  listing.advisories.sort();
  listing.folders.sort();
  return listing;
}

/** The advisory files at any depth. */
export function advisoryFilesBelow(directory: string): string[] {
  const { advisories, folders } = listFolder(directory);
  return advisories.concat(folders.flatMap((folder) => advisoryFilesBelow(directory + sep + folder)));
}

/** Links are followed, except one to a folder above itself, which would be walked without end. */
function isFolder(parent: string, entry: Dirent): boolean {
  if (!entry.isSymbolicLink()) return entry.isDirectory();
  const target = realpathSync(parent + sep + entry.name);
  return statSync(target).isDirectory() && !(realpathSync(parent) + sep).startsWith(target + sep);
}
