import { lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Cache } from "../../../base/cache/cache.ts";
import { Failure, systemReasonOf } from "../../../base/failure.ts";
import { removeQuietly } from "../../../base/files/atomic-write.ts";
import { isSafeRelativePath } from "../../../base/files/paths.ts";
import { namesIn } from "../../../base/files/read.ts";
import { makeTemporaryDirectory } from "../../../base/files/temporary-file.ts";
import type { Snapshot } from "./changes.ts";

const SOURCES = "vet/sources";

/** Writes a fresh copy for reading, so that nothing done in it reaches a build. Links become plain files. */
export function unpack(cache: Cache, title: string, files: Snapshot): string {
  const parent = cache.ownPathOf(SOURCES) ?? makeTemporaryDirectory();
  const directory = join(parent, title.replace(/[^\w.+-]/g, "-"));
  removeQuietly(directory);
  for (const [path, content] of files) {
    if (!isSafeRelativePath(path)) throw new Failure(`${title} has a file outside its own directory: ${path}`);
    try {
      mkdirSync(dirname(join(directory, path)), { recursive: true });
      writeFileSync(join(directory, path), content);
    } catch (error) {
      throw new Failure(`cannot unpack ${title} into ${directory}: ${systemReasonOf(error)}`, {
        remedy: "choose a writable directory with --cache-dir",
        cause: error,
      });
    }
  }
  return directory;
}

/** Removes the copies that were unpacked before a moment, and counts them. */
export function removeUnpacked(cache: Cache, before: number): number {
  const parent = cache.ownPathOf(SOURCES);
  if (parent === undefined) return 0;
  const old = namesIn(parent)
    .map((name) => join(parent, name))
    .filter((path) => lstatSync(path).mtimeMs <= before);
  for (const path of old) removeQuietly(path);
  return old.length;
}

/** Removes all that `deny vet` has cached, and gives its directory. */
export function removeVetCache(cache: Cache): string | undefined {
  const directory = cache.pathOf("vet");
  if (directory !== undefined) removeQuietly(directory);
  return directory;
}
