import { formatSize } from "../../base/files/limits.ts";
import { groupBy } from "../../base/group-by.ts";
import type { CrateFiles } from "../../project/registry/crate-store.ts";

/** The compiler would see this code, and we did not. */
export interface Unread {
  /** `generated` is written by a build script, and `computed` is named by a macro. */
  readonly cause: "missing" | "generated" | "computed" | "malformed" | "too-large";
  readonly path: string;
  readonly line?: number;
  /** This is a clause, as in "it is not UTF-8". */
  readonly reason: string;
}

export const MAX_SOURCE_BYTES: number = 16 * 1024 * 1024;

/** Finds a package's files as any system would. Windows and macOS take `BUILD.rs` for `build.rs`. */
export class FileFinder {
  readonly files: CrateFiles;
  private readonly byLowerCase: ReadonlyMap<string, readonly { readonly path: string }[]>;

  constructor(files: CrateFiles) {
    this.files = files;
    this.byLowerCase = groupBy(files.list(), ({ path }) => path.toLowerCase());
  }

  /** Returns the files that the path may mean. */
  find(path: string): string[] {
    if (/^(?:\/|[a-z]:)|\0|[^/]{256}/i.test(path) || path.length > 2048) return [];
    const listed = this.byLowerCase.get(path.toLowerCase())?.map((file) => file.path) ?? [];
    return [...new Set([...listed, path])].filter((each) => this.files.read(each, 0) !== undefined);
  }

  /** Reads a file that `find` gave. One past the limit is noted in `unread` instead. */
  readSource(path: string, unread: Unread[]): Buffer | undefined {
    const bytes = this.files.read(path, MAX_SOURCE_BYTES + 1);
    if (bytes && bytes.length <= MAX_SOURCE_BYTES) return bytes;
    const tooLarge = `it is larger than the limit of ${formatSize(MAX_SOURCE_BYTES)}`;
    unread.push(
      bytes ? { cause: "too-large", path, reason: tooLarge } : { cause: "missing", path, reason: "it is missing" },
    );
    return undefined;
  }
}
