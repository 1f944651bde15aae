import { type Dirent, lstatSync, readdirSync, readlinkSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { Failure, systemReasonOf } from "../../../base/failure.ts";
import { MAX_UNPACKED_BYTES } from "../../../base/files/limits.ts";
import { isInside } from "../../../base/files/paths.ts";
import { readBytesIfPresent, readStartIfPresent, statIfPresent } from "../../../base/files/read.ts";
import type { CrateFile, CrateFiles } from "../crate-store.ts";

/** Cargo and git leave these at the top; they are no part of the package. */
const BOOKKEEPING = [".cargo-ok", ".git"];

export class DirectoryFiles implements CrateFiles {
  readonly location: string;
  readonly directory: string;
  private readonly boundary: string | undefined;
  /** A listing reached these files without a link, so they need no further look before they are read. */
  private readonly plain = new Set<string>();

  /** Nothing outside `boundary` is read. The user's own packages have none. */
  constructor(directory: string, boundary?: string) {
    this.location = directory;
    this.directory = directory;
    this.boundary = boundary;
  }

  list(depth = Number.POSITIVE_INFINITY): CrateFile[] {
    const files: CrateFile[] = [];
    const folders = [{ prefix: "", level: 1 }];
    for (const { prefix, level } of folders) {
      for (const entry of this.entriesOf(prefix)) {
        const path = prefix + entry.name;
        if (BOOKKEEPING.includes(path)) continue;
        if (entry.isFile()) this.plain.add(path);
        if (entry.isFile()) files.push(new ListedFile(this.directory, path));
        else if (entry.isSymbolicLink())
          files.push({ path, size: 0, linkTarget: readlinkSync(join(this.directory, path)) });
        else if (entry.isDirectory() && level < depth) folders.push({ prefix: `${path}/`, level: level + 1 });
      }
    }
    return files.sort(byPath);
  }

  read(path: string, limit?: number): Buffer | undefined {
    const target = resolve(this.directory, path);
    if (!this.plain.has(path) && !this.isReadable(path, target)) return undefined;
    return limit === undefined ? readBytesIfPresent(target, MAX_UNPACKED_BYTES) : readStartIfPresent(target, limit);
  }

  private isReadable(path: string, target: string): boolean {
    const isAtTop = /^\w[\w.-]*$/.test(path);
    if (isAtTop && lstatSync(target, { throwIfNoEntry: false })?.isFile()) return true;
    if (!statIfPresent(target)?.isFile()) return false;
    return this.boundary === undefined || isInside(realpathSync.native(this.boundary), realpathSync.native(target));
  }

  private entriesOf(prefix: string): Dirent[] {
    const folder = join(this.directory, prefix);
    try {
      return readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      throw new Failure(`cannot list ${folder}: ${systemReasonOf(error)}`, {
        remedy: "check the directory's permissions",
        cause: error,
      });
    }
  }
}

/** Most listings are searched by name alone, so the size is looked up when it is asked for. */
class ListedFile implements CrateFile {
  readonly path: string;
  private readonly directory: string;

  constructor(directory: string, path: string) {
    this.directory = directory;
    this.path = path;
  }

  get size(): number {
    return lstatSync(join(this.directory, this.path), { throwIfNoEntry: false })?.size ?? 0;
  }
}

export function byPath(a: CrateFile, b: CrateFile): number {
  return a.path < b.path ? -1 : 1;
}
