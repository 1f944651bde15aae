import { existsSync, readFileSync } from "node:fs";
import { relative, sep } from "node:path";
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { Failure } from "../../base/failure.ts";
import { saveFile } from "../../base/files/save-file.ts";
import { readTextFileIfPresent } from "../../base/files/text-file.ts";

export interface FileChange {
  readonly path: string;
  /** Absent for a new file. */
  readonly before: string | undefined;
  readonly after: string;
}

/** A unified diff that `git apply` and `patch -p1` take in `cwd`. */
export function diffOf({ path, before, after }: FileChange, cwd: string): string {
  const name = relative(cwd, path).replaceAll(sep, "/");
  const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  const old = before === undefined ? "/dev/null" : `a/${name}`;
  return createTwoFilesPatch(old, `b/${name}`, before ?? "", after, undefined, undefined, options);
}

/** Writes each file atomically and in the encoding it had, unless someone else has changed one meanwhile. */
export function saveChanges(changes: readonly FileChange[]): void {
  for (const { path, before } of changes) {
    if (readTextFileIfPresent(path)?.text === before) continue;
    throw new Failure(`${path} changed while it was being fixed, so nothing was written`, { remedy: "run again" });
  }
  for (const { path, after } of changes)
    saveFile(path, existsSync(path) ? encodedLike(readFileSync(path), after) : after);
}

function encodedLike(original: Buffer, text: string): Buffer {
  const mark = original.toString("hex", 0, 3);
  if (mark.startsWith("fffe")) return Buffer.from(`\uFEFF${text}`, "utf16le");
  if (mark.startsWith("feff")) return Buffer.from(`\uFEFF${text}`, "utf16le").swap16();
  return Buffer.from(mark === "efbbbf" ? `\uFEFF${text}` : text);
}
