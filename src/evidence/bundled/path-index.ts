import { posix } from "node:path";
import { groupBy } from "../../base/group-by.ts";
import { getOrInsert } from "../../base/memoize.ts";
import { foldersAround } from "./roles.ts";

/** Looks up a crate's files and folders by their whole path or by its end. */
export class PathIndex {
  readonly paths: readonly string[];
  private readonly files: ReadonlySet<string>;
  private readonly folders = new Map<string, string[]>();
  private readonly byName: ReadonlyMap<string, readonly string[]>;

  constructor(paths: readonly string[]) {
    this.paths = paths;
    this.files = new Set(paths);
    for (const path of paths) {
      for (const folder of foldersAround(path)) {
        getOrInsert(this.folders, folder, () => []).push(path);
      }
    }
    this.byName = groupBy([...paths, ...this.folders.keys()], (path) => posix.basename(path));
  }

  isFile(path: string): boolean {
    return this.files.has(path);
  }

  isFolder(path: string): boolean {
    return this.folders.has(path);
  }

  hasName(name: string): boolean {
    return this.byName.has(name);
  }

  /** Lists the files at any depth. */
  below(folder: string): readonly string[] {
    return this.folders.get(folder) ?? [];
  }

  /** Lists the files and folders whose paths end in these whole names. */
  endingIn(end: string): string[] {
    return this.byName.get(posix.basename(end))?.filter((path) => path === end || path.endsWith(`/${end}`)) ?? [];
  }
}
