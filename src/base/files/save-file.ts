// Every write to a user's files goes through this module; `scripts/write-rules.js` enforces that.

import { appendFileSync, lstatSync, mkdirSync, readdirSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { Failure, systemCodeOf, systemReasonOf } from "../failure.ts";
import { beginFragileWork } from "../leftovers.ts";
import { decodeText, encodeLike } from "./decode.ts";
import { MAX_TEXT_BYTES } from "./limits.ts";
import { readBytesIfPresent, readStartIfPresent, statIfPresent } from "./read.ts";
import { StagedWrite } from "./replacement.ts";

/** These paths name an open stream, even when the shell has redirected it to a file. */
const STREAM_PATH = /^\/dev\/std(?:out|err)$|^\/(?:dev|proc\/[^/]+)\/fd\/\d+$/;
const RECOGNISED_BYTES = 4096;

export interface FileChange {
  readonly path: string;
  /** The change was worked out from this text. A new file has none. */
  readonly before: string | undefined;
  readonly after: string;
}

interface Write {
  readonly path: string;
  readonly content: string | Uint8Array;
  /** These bytes are put back if a later write fails. */
  readonly old?: Uint8Array | undefined;
}

/** Writes a finished output to the file that the user named for it, whatever that holds. */
export function saveFile(path: string, content: string | Uint8Array): void {
  if (STREAM_PATH.test(path) || statIfPresent(path)?.isFile() === false) appendToFile(path, content);
  else writeAll([{ path, content }]);
}

export function appendToFile(path: string, content: string | Uint8Array): void {
  writing(path, () => appendFileSync(path, content));
}

/**
 * Edits or creates all of these files, in order, or none of them. Each keeps its encoding and byte order mark, and its
 * line ends unless `setsLineEnds`. Nothing is written if one no longer holds `before`. Gives the paths that changed.
 */
export function saveChanges(changes: readonly FileChange[], { setsLineEnds = false } = {}): string[] {
  const writes = changes.flatMap((change): Write[] => {
    const { path, before } = change;
    const old = requireUnchanged(change);
    const after = setsLineEnds ? change.after : withLineEndsOf(before, change.after);
    if (after === before) return [];
    const content = old ? encodeLike(old, after) : after;
    if (content !== undefined) return [{ path, content, old }];
    throw new Failure(`the encoding of ${path} cannot hold the new text, so nothing was written`, {
      remedy: "save the file as UTF-8, and run the command again",
    });
  });
  // Preparing the files takes time, so they are compared once more just before they are replaced.
  writeAll(writes, () => changes.forEach(requireUnchanged));
  return writes.map(({ path }) => path);
}

/** Gives `text` Windows line ends if `model` has only those. */
export function withLineEndsOf(model: string | undefined, text: string): string {
  return model?.includes("\r\n") && !/(?<!\r)\n/.test(model) ? text.replace(/\r?\n/g, "\r\n") : text;
}

/**
 * Makes `files` the generated files of a folder. `isGenerated` tells those of an earlier run by their name and first
 * bytes; no other file is replaced or removed.
 */
export function saveGeneratedFiles(
  folder: string,
  files: ReadonlyMap<string, string>,
  isGenerated: (name: string, start: string) => boolean,
): void {
  const entries = writing(folder, () => {
    mkdirSync(folder, { recursive: true });
    return readdirSync(folder, { withFileTypes: true });
  });
  const startOf = (name: string): string => String(readStartIfPresent(join(folder, name), RECOGNISED_BYTES));
  const earlier = new Set(entries.filter((entry) => entry.isFile() && isGenerated(entry.name, startOf(entry.name))));
  const foreign = entries.find((entry) => files.has(entry.name) && !earlier.has(entry));
  if (foreign) {
    throw new Failure(`deny did not make ${join(folder, foreign.name)}, so it does not replace it`, {
      remedy: "move that file away, or choose another directory",
    });
  }
  // Stale files go first: where letter case is ignored, one of them may be a new file under another spelling.
  for (const { name } of earlier) if (!files.has(name)) writing(folder, () => unlinkSync(join(folder, name)));
  for (const [name, text] of files) saveFile(join(folder, name), text);
}

/** Gives the file's bytes. A dangling link counts as a file, since it is someone's too. */
function requireUnchanged({ path, before }: FileChange): Buffer | undefined {
  const bytes = readBytesIfPresent(path, MAX_TEXT_BYTES);
  if (!bytes && writing(path, () => lstatSync(path, { throwIfNoEntry: false }))) {
    throw new Failure(`${path} is a link to a file that does not exist, so nothing was written`, {
      remedy: "remove the link, or restore its target",
    });
  }
  if ((bytes && decodeText(bytes)) === before) return bytes;
  throw new Failure(`another program changed ${path} during this run, so nothing was written`, {
    remedy: "run the command again",
  });
}

function writeAll(writes: readonly Write[], beforeCommit?: () => void): void {
  beginFragileWork();
  const steps = writes.map((write) => ({ ...write, file: writing(write.path, () => new StagedWrite(write.path)) }));
  const committed: typeof steps = [];
  try {
    for (const { path, file, content } of steps) writing(path, () => file.prepare(content));
    beforeCommit?.();
    for (const step of steps) {
      writing(step.path, () => step.file.commit());
      committed.unshift(step);
    }
  } catch (error) {
    for (const { path, file, old } of committed) writing(`the old content back to ${path}`, () => file.revert(old));
    throw error;
  } finally {
    for (const { file } of steps) file.cleanUp();
  }
}

function writing<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (systemCodeOf(error) === undefined) throw error;
    throw new Failure(`cannot write ${path}: ${systemReasonOf(error)}`, {
      remedy: "check the path, its permissions and the free space on its disk",
      cause: error,
    });
  }
}
