import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { ancestors, portableRelative } from "../../base/files/paths.ts";

export const VENDOR_FOLDERS: readonly string[] = ["vendor", "node_modules"];
/** `cargo vendor` writes the first, and `cargo package` the other. */
export const VENDORED_MARKS: readonly string[] = [".cargo-checksum.json", ".cargo_vcs_info.json"];

/** Finds the top of the git work tree that a directory lies in. */
export function repositoryRootOf(directory: string): string | undefined {
  return ancestors(directory).find((parent) => existsSync(join(parent, ".git")));
}

/** Names a directory from `top`, with `/` on every system and `.` for `top` itself. */
export function nameFrom(top: string, directory: string): string {
  return portableRelative(top, directory) || ".";
}

/** Lists `.`, and each folder from there down to this one. */
export function foldersDownTo(folder: string): string[] {
  return [".", ...folder.split("/").map((_, index, parts) => parts.slice(0, index + 1).join("/"))];
}

/** Tells from a list of files, with paths from the top, whether a folder holds someone else's code. */
export function isVendored(folder: string, files: { has(path: string): boolean }): boolean {
  return foldersDownTo(folder).some(
    (each) =>
      VENDOR_FOLDERS.includes(posix.basename(each)) ||
      (each !== "." && VENDORED_MARKS.some((mark) => files.has(posix.join(each, mark)))),
  );
}
