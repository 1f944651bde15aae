import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { portableRelative } from "../../base/files/paths.ts";
import type { FileChange } from "../../base/files/save-file.ts";

/** A unified diff that `git apply` and `patch -p1` take in `cwd`. */
export function diffOf({ path, before, after }: FileChange, cwd: string): string {
  const name = portableRelative(cwd, path);
  const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  const old = before === undefined ? "/dev/null" : `a/${name}`;
  return createTwoFilesPatch(old, `b/${name}`, before ?? "", after, undefined, undefined, options);
}
