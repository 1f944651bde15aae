import { BUILD_ID, type Cache } from "../../base/cache/cache.ts";
import { entriesIn, stampOf, statIfPresent } from "../../base/files/read.ts";
import { isTemporary } from "../../base/files/temporary-file.ts";
import type { CrateFiles } from "../../project/registry/crate-store.ts";

interface Memory<T> {
  readonly build: string;
  /** These are the files that were read or looked for, and the folders that were listed. */
  readonly stamps: readonly (readonly [path: string, stamp: string])[];
  readonly value: T;
}

const KIND = "local-bundles";
const IGNORE_FILES = [".gitignore", ".ignore"];

/** A folder that people edit has no checksum. What was drawn from it holds while nothing that was looked at changes. */
export async function whileUnchanged<T>(
  cache: Cache,
  files: CrateFiles,
  inputs: string,
  draw: (files: CrateFiles) => Promise<T>,
): Promise<T> {
  const { directory } = files;
  // The copy of an earlier revision is never seen again.
  if (directory === undefined || isTemporary(directory)) return draw(files);
  const stampAt = (path: string): string => {
    const stats = statIfPresent(`${directory}/${path}`);
    return stats ? stampOf(stats) : "";
  };
  const key = `${directory} ${inputs}`;
  const memory = cache.recall(KIND, key) as Memory<T> | undefined;
  if (memory?.build === BUILD_ID && memory.stamps.every(([path, stamp]) => stampAt(path) === stamp))
    return memory.value;

  // Each stamp is taken before the reading, so that an edit during it shows in the next run.
  const stamps = new Map<string, string>();
  const watch = (path: string): void => {
    if (!stamps.has(path)) stamps.set(path, stampAt(path));
  };
  watchFolders(directory, watch);
  const value = await draw({
    location: files.location,
    directory,
    list: (depth) => files.list(depth),
    read(path, limit): Buffer | undefined {
      watch(path);
      return files.read(path, limit);
    },
  });
  cache.remember(KIND, key, { build: BUILD_ID, stamps: [...stamps], value });
  return value;
}

/** A folder's time changes when a file comes or goes. Those of other packages and of build output are passed over. */
function watchFolders(directory: string, watch: (path: string) => void): void {
  const folders = ["."];
  for (const folder of folders) {
    watch(folder);
    // The listing itself reports a folder that it needs and cannot read.
    const entries = entriesIn(`${directory}/${folder}`);
    const isForeign = entries.some(({ name }) => name === "CACHEDIR.TAG" || name === "Cargo.toml");
    for (const entry of folder !== "." && isForeign ? [] : entries) {
      const path = `${folder}/${entry.name}`;
      if (IGNORE_FILES.includes(entry.name) || entry.isSymbolicLink()) watch(path);
      else if (entry.isDirectory() && !/^(?:\.|node_modules$)/.test(entry.name)) folders.push(path);
    }
  }
}
