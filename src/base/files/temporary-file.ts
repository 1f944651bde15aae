import { existsSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Failure, systemReasonOf } from "../failure.ts";
import { removeQuietly } from "./atomic-write.ts";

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

/**
 * Lets `work` create a temporary file for the user to type in. If `work` fails, the file stays and `onKept` gets its
 * path.
 */
export async function withEditorFile<T>(
  name: string,
  onKept: (path: string) => void,
  work: (create: (text: string) => string) => Promise<T>,
): Promise<T> {
  let path: string | undefined;
  const create = (text: string): string => {
    try {
      path = join(mkdtempSync(join(tmpdir(), "deny-")), name);
      writeFileSync(path, text);
      return path;
    } catch (error) {
      throw new Failure(`cannot write to ${tmpdir()}: ${systemReasonOf(error)}`, {
        remedy: "set TMPDIR to a directory that you can write to",
        cause: error,
      });
    }
  };
  try {
    const result = await work(create);
    if (path !== undefined) removeQuietly(dirname(path));
    return result;
  } catch (error) {
    if (path !== undefined && existsSync(path)) onKept(path);
    throw error;
  }
}
