import { existsSync } from "node:fs";
import type { Environment } from "../../base/environment.ts";
import { MAX_ARCHIVE_ENTRIES } from "../../base/files/limits.ts";
import { statIfPresent } from "../../base/files/read.ts";
import type { AdvisoryDatabase } from "./database.ts";
import { OsvDatabase } from "./osv/database.ts";
import { isRecordFile } from "./osv/files.ts";
import { RustSecDatabase } from "./rustsec/database.ts";
import { isAdvisoryFile, namesInFolder } from "./rustsec/files.ts";

/** Opens a database that the user has named, in whichever format it is. */
export function openDatabaseAt(environment: Environment, path: string): AdvisoryDatabase {
  return holdsOsv(path) ? new OsvDatabase(environment, path) : new RustSecDatabase(environment, path, true, true);
}

/** A `crates` folder alone does not tell, since RustSec's export of OSV records has one too. */
export function holdsOsv(path: string): boolean {
  const stats = statIfPresent(path);
  if (!stats?.isDirectory()) return stats !== undefined;
  if (!existsSync(`${path}/crates`)) return hasFile(path, isRecordFile);
  return !hasFile(`${path}/crates`, isAdvisoryFile) && hasFile(`${path}/crates`, isRecordFile);
}

function hasFile(directory: string, isWanted: (name: string) => boolean): boolean {
  const pending = [directory];
  for (let left = MAX_ARCHIVE_ENTRIES; left > 0 && pending.length > 0; left--) {
    const folder = pending.pop() ?? "";
    for (const name of namesInFolder(folder)) {
      if (isWanted(name)) return true;
      if (!/\.(?:json|md)$/i.test(name)) pending.push(`${folder}/${name}`);
    }
  }
  return false;
}
