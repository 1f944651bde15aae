import { mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Failure } from "../failure.ts";
import { removeQuietly } from "./atomic-write.ts";
import { systemReasonOf } from "./system-error.ts";

/** Hands a text to a program that reads only files. The file is the user's alone, and is gone when `use` ends. */
export async function withTemporaryFile<T>(text: string, use: (path: string) => Promise<T>): Promise<T> {
  const directory = explained(() => mkdtempSync(join(tmpdir(), "deny-")));
  try {
    const path = join(directory, "input");
    explained(() => writeFileSync(path, text));
    return await use(path);
  } finally {
    removeQuietly(directory);
  }
}

function explained<T>(write: () => T): T {
  try {
    return write();
  } catch (error) {
    throw new Failure(`cannot write a temporary file in ${tmpdir()}: ${systemReasonOf(error)}`, {
      remedy: "name a writable directory in the variable TMPDIR",
      cause: error,
    });
  }
}
