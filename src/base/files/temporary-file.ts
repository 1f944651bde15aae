import { existsSync, mkdtempSync, realpathSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { Failure, systemReasonOf } from "../failure.ts";
import { atExit } from "../leftovers.ts";
import { removeQuietly } from "./atomic-write.ts";

/** Tells whether the path lies in a directory that `makeTemporaryDirectory` made. */
export function isTemporary(path: string): boolean {
  return /[\\/]deny-[A-Za-z\d]{6}[\\/]/.test(path);
}

/** Makes a directory that is the user's alone, with these files in it. It outlasts the run. */
export function makeTemporaryDirectory(files: Readonly<Record<string, string>> = {}): string {
  let directory: string | undefined;
  try {
    directory = realpathSync.native(mkdtempSync(join(tmpdir(), "deny-")));
    for (const [name, text] of Object.entries(files)) writeFileSync(join(directory, name), text);
    return directory;
  } catch (error) {
    if (directory !== undefined) removeQuietly(directory);
    throw new Failure(`cannot write to ${tmpdir()}: ${systemReasonOf(error)}`, {
      remedy: "set TMPDIR to a directory that you can write to",
      cause: error,
    });
  }
}

/** Has the directory removed when the process exits. The result removes it at once. */
export function removalOf(directory: string): () => void {
  const cancel = atExit(() => removeQuietly(directory));
  return () => {
    removeQuietly(directory);
    cancel();
  };
}

/** The directory is gone when `use` ends, or the process does. */
export async function withTemporaryDirectory<T>(
  use: (directory: string) => Promise<T>,
  files?: Readonly<Record<string, string>>,
): Promise<T> {
  const directory = makeTemporaryDirectory(files);
  const remove = removalOf(directory);
  try {
    return await use(directory);
  } finally {
    remove();
  }
}

/** Hands a text to a program that reads only files. */
export function withTemporaryFile<T>(text: string, use: (path: string) => Promise<T>): Promise<T> {
  return withTemporaryDirectory((directory) => use(join(directory, "input")), { input: text });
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
    path = join(makeTemporaryDirectory({ [name]: text }), name);
    return path;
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
