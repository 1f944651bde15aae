import { existsSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Failure } from "../failure.ts";
import { removeQuietly } from "./atomic-write.ts";
import { systemReasonOf } from "./system-error.ts";

/**
 * Lets `work` create a temporary file for the user to type in. The file is removed only once all of `work` has
 * succeeded; otherwise it stays, and `onKept` hears where.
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
