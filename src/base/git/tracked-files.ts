import { existsSync, lstatSync, readdirSync, readFileSync, type Stats } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { Failure, systemCodeOf } from "../failure.ts";
import { statIfPresent } from "../files/stamp.ts";
import { systemReasonOf } from "../files/system-error.ts";
import { readTextFileIfPresent } from "../files/text-file.ts";

/** What git's index says of a file as it was checked out. Every tool that makes a clone writes this record. */
export interface TrackedFile {
  /** From the top of the clone, with `/`. */
  readonly path: string;
  readonly size: number;
  /** In epoch milliseconds; 0 if the tool did not record it. */
  readonly modifiedAt: number;
  /** The id of the content. */
  id(): string;
}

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

/** Undefined for a folder in which git has never recorded a file. Throws if the record is lost or damaged. */
export function trackedFiles(directory: string): TrackedFile[] | undefined {
  const gitdir = gitDirectoryOf(directory);
  const path = join(gitdir, "index");
  try {
    const usesSha256 = /objectformat\s*=\s*sha256/i.test(readTextFileIfPresent(join(gitdir, "config"))?.text ?? "");
    return parseIndex(readFileSync(path), usesSha256 ? 32 : 20);
  } catch (error) {
    if (systemCodeOf(error) === "ENOENT" && !hasBranches(gitdir)) return undefined;
    const reason = error instanceof RangeError ? "it is cut short or damaged" : systemReasonOf(error);
    throw new Failure(`cannot read git's list of files, ${path}: ${reason}`, { cause: error });
  }
}

function hasBranches(gitdir: string): boolean {
  const heads = join(gitdir, "refs", "heads");
  return existsSync(join(gitdir, "packed-refs")) || (existsSync(heads) && readdirSync(heads).length > 0);
}

/** Reads versions 2 to 4 of the format. isomorphic-git knows only the first, and is too slow to load for a warm run. */
function parseIndex(bytes: Buffer, idBytes: number): TrackedFile[] {
  const [version, count] = [bytes.readUInt32BE(4), bytes.readUInt32BE(8)];
  const text = bytes.toString("latin1");
  if (!text.startsWith("DIRC") || version < 2 || version > 4) throw new RangeError("no index");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const files: TrackedFile[] = [];
  let [next, name] = [HEADER_BYTES, ""];
  for (let entry = 0; entry < count; entry++) {
    const start = next;
    const flags = start + STAT_BYTES + idBytes;
    let at = flags + (view.getUint16(flags) & HAS_MORE_FLAGS ? 4 : 2);
    let shared = "";
    if (version === 4) {
      // A path starts with the one before it, less this many bytes.
      let dropped = view.getUint8(at) & 0x7f;
      while (view.getUint8(at++) & 0x80) dropped = (dropped + 1) * 128 + (view.getUint8(at) & 0x7f);
      shared = name.slice(0, name.length - dropped);
    }
    const end = text.indexOf("\0", at);
    if (end < 0) throw new RangeError("a path has no end");
    name = shared + text.slice(at, end);
    next = version === 4 ? end + 1 : start + ((end - start + 8) & ~7);
    if (name === "" || view.getUint32(start + 24) === SUBMODULE_MODE) continue;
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

/** Reads the file only if its size or time differs from the record. `trustsSize` makes the size alone enough. */
export function changeOf(directory: string, file: TrackedFile, trustsSize = false): "missing" | "changed" | undefined {
  const path = `${directory}/${file.path}`;
  let stats: Stats;
  try {
    stats = lstatSync(path);
  } catch {
    return "missing";
  }
  if (stats.isSymbolicLink()) return undefined;
  if (stats.size === file.size && (trustsSize || Math.abs(stats.mtimeMs - file.modifiedAt) < 2)) return undefined;
  return hasContent(path, file.id()) ? undefined : "changed";
}

function hasContent(path: string, id: string): boolean {
  // Loading node:crypto costs more than the rest of the comparison, and a warm run never gets here.
  const { createHash }: typeof import("node:crypto") = createRequire(resolve(path))("node:crypto");
  const matches = (text: string): boolean =>
    createHash(id.length === 40 ? "sha1" : "sha256")
      .update(`blob ${text.length}\0${text}`, "latin1")
      .digest("hex") === id;
  try {
    const text = readFileSync(path, "latin1");
    // Git may have changed the line ends as it checked the file out.
    return matches(text) || matches(text.replaceAll("\r\n", "\n"));
  } catch {
    return false;
  }
}
