import { createHash } from "node:crypto";
import { existsSync, lstatSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { Failure, unlessThrown } from "../failure.ts";
import { MAX_ARCHIVE_ENTRIES } from "../files/limits.ts";
import { readBytesIfPresent, readTextFileIfPresent, statIfPresent } from "../files/read.ts";

/** Git's index says this of a file as it was checked out. Every tool that makes a clone writes this record. */
export interface TrackedFile {
  /** The path starts at the top of the clone, and uses `/`. */
  readonly path: string;
  readonly size: number;
  /** The time is in epoch milliseconds, or 0 if the tool did not record it. */
  readonly modifiedAt: number;
  /** Returns the id of the content. */
  id(): string;
}

const MAX_INDEX_BYTES = 64 * 1024 * 1024;
const MAX_PATH_BYTES = 4096;
const HEADER_BYTES = 12;
const STAT_BYTES = 40;
const HAS_MORE_FLAGS = 0x4000;
const SUBMODULE_MODE = 0o160000;

/** In a submodule or a linked work tree, `.git` is a file that names the folder. */
export function gitDirectoryOf(directory: string): string {
  const dotGit = join(directory, ".git");
  const pointer = statIfPresent(dotGit)?.isFile() ? readTextFileIfPresent(dotGit)?.text : undefined;
  return pointer === undefined ? dotGit : resolve(directory, pointer.replace(/^gitdir:/, "").trim());
}

/** Lists the first `most` files, or undefined if git has recorded none. Throws if the index is lost or damaged. */
export function trackedFiles(directory: string, most: number = MAX_ARCHIVE_ENTRIES): TrackedFile[] | undefined {
  return readIndex(directory, most, undefined);
}

/** Lists the paths of the files that have one of these names. The number of other files is not limited. */
export function trackedPaths(directory: string, names: readonly string[]): string[] {
  const pattern = new RegExp(`(?:^|/)(?:${names.join("|").replaceAll(".", "\\.")})$`);
  return readIndex(directory, Infinity, pattern)?.map(({ path }) => path) ?? [];
}

function readIndex(directory: string, most: number, wanted: RegExp | undefined): TrackedFile[] | undefined {
  const gitdir = gitDirectoryOf(directory);
  const path = join(gitdir, "index");
  const bytes = readBytesIfPresent(path, MAX_INDEX_BYTES);
  if (!bytes && !hasBranches(gitdir)) return undefined;
  if (!bytes) throw new Failure(`git's list of files, ${path}, is missing`);
  const usesSha256 = /objectformat\s*=\s*sha256/i.test(readTextFileIfPresent(join(gitdir, "config"))?.text ?? "");
  try {
    return parseIndex(bytes, usesSha256 ? 32 : 20, most, wanted);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new Failure(`git's list of files, ${path}, is cut short, damaged or past the limits`, { cause: error });
  }
}

function hasBranches(gitdir: string): boolean {
  const heads = join(gitdir, "refs", "heads");
  const hasLoose = statIfPresent(heads)?.isDirectory() === true && readdirSync(heads).length > 0;
  return hasLoose || existsSync(join(gitdir, "packed-refs"));
}

/** Reads versions 2 to 4 of the format. isomorphic-git knows only the first, and is too slow to load for a warm run. */
function parseIndex(bytes: Buffer, idBytes: number, most: number, wanted: RegExp | undefined): TrackedFile[] {
  const [version, count] = [bytes.readUInt32BE(4), bytes.readUInt32BE(8)];
  const text = bytes.toString("latin1");
  if (!text.startsWith("DIRC") || version < 2 || version > 4) throw new RangeError("no index");
  if (count > MAX_ARCHIVE_ENTRIES && !wanted) throw new RangeError("too many files");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const files: TrackedFile[] = [];
  let [next, name] = [HEADER_BYTES, ""];
  for (let entry = 0; entry < Math.min(count, most); entry++) {
    const start = next;
    const flags = start + STAT_BYTES + idBytes;
    const afterFlags = flags + (view.getUint16(flags) & HAS_MORE_FLAGS ? 4 : 2);
    const { shared, at } = version === 4 ? sharedStart(view, afterFlags, name) : { shared: "", at: afterFlags };
    const end = text.indexOf("\0", at);
    name = shared + text.slice(at, end);
    if (end < 0 || name.length > MAX_PATH_BYTES) throw new RangeError("a path has no end");
    next = version === 4 ? end + 1 : start + ((end - start + 8) & ~7);
    if (name === "" || wanted?.test(name) === false || view.getUint32(start + 24) === SUBMODULE_MODE) continue;
    files.push({
      path: /[\x80-\xff]/.test(name) ? Buffer.from(name, "latin1").toString() : name,
      size: view.getUint32(start + 36),
      modifiedAt: view.getUint32(start + 8) * 1000 + view.getUint32(start + 12) / 1e6,
      id: (): string => bytes.toString("hex", start + STAT_BYTES, flags),
    });
  }
  if (next + idBytes > bytes.length) throw new RangeError("the checksum is missing");
  return files;
}

/** In version 4 a path starts with the one before it, less a number of bytes. `at` is where the rest begins. */
function sharedStart(view: DataView, start: number, previous: string): { shared: string; at: number } {
  let at = start;
  let dropped = view.getUint8(at) & 0x7f;
  while (view.getUint8(at++) & 0x80) dropped = (dropped + 1) * 128 + (view.getUint8(at) & 0x7f);
  return { shared: previous.slice(0, previous.length - dropped), at };
}

/** Reads the file only if its size or time differs from the record. `trustsSize` makes the size alone enough. */
export function changeOf(directory: string, file: TrackedFile, trustsSize = false): "missing" | "changed" | undefined {
  const path = `${directory}/${file.path}`;
  const stats = unlessThrown(() => lstatSync(path));
  if (!stats) return "missing";
  if (stats.isSymbolicLink()) return undefined;
  if (stats.size === file.size && (trustsSize || Math.abs(stats.mtimeMs - file.modifiedAt) < 2)) return undefined;
  return hasContent(path, file.id()) ? undefined : "changed";
}

function hasContent(path: string, id: string): boolean {
  const matches = (text: string): boolean =>
    createHash(id.length === 40 ? "sha1" : "sha256")
      .update(`blob ${text.length}\0${text}`, "latin1")
      .digest("hex") === id;
  const text = unlessThrown(() => readFileSync(path, "latin1"));
  // Git may have changed the line ends as it checked the file out.
  return text !== undefined && (matches(text) || matches(text.replaceAll("\r\n", "\n")));
}
