import { existsSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { ancestors } from "../../base/files/paths.ts";

export const VENDOR_FOLDERS: readonly string[] = ["vendor", "node_modules"];
/** `cargo vendor` writes the first, and `cargo package` the other. */
export const VENDORED_MARKS: readonly string[] = [".cargo-checksum.json", ".cargo_vcs_info.json"];

/** Finds the top of the git work tree that a directory lies in. */
export function repositoryRootOf(directory: string): string | undefined {
  return ancestors(directory).find((parent) => existsSync(join(parent, ".git")));
}

/** Names a directory from `top`, with `/` on every system and `.` for `top` itself. */
export function nameFrom(top: string, directory: string): string {
  return relative(top, directory).replaceAll(sep, "/") || ".";
}
