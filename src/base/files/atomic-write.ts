import { mkdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { unlessThrown } from "../failure.ts";
import { move } from "./in-use.ts";

/** The name is hidden and lies beside `path`, so it is on the same file system. */
export function temporarySibling(path: string): string {
  return join(dirname(path), `.${basename(path).slice(0, 80)}.deny-tmp-${Math.random().toString(36).slice(2)}`);
}

interface WriteOptions {
  readonly mode?: number | undefined;
  readonly modified?: Date | undefined;
}

/** Readers see the old content or the new, never a part. Makes missing directories; throws system errors. */
export function writeAtomically(path: string, content: string | Uint8Array, options: WriteOptions = {}): void {
  const temporary = temporarySibling(path);
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(temporary, content, { mode: options.mode });
    if (options.modified) utimesSync(temporary, options.modified, options.modified);
    move(temporary, path);
  } catch (error) {
    removeQuietly(temporary);
    throw error;
  }
}

/** Use this where a failure to remove does no harm. */
export function removeQuietly(path: string): void {
  unlessThrown(() => rmSync(path, { recursive: true, force: true, maxRetries: 2 }));
}
