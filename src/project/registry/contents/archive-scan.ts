import { createInflateRaw, inflateRawSync } from "node:zlib";
import { Failure, messageOf } from "../../../base/failure.ts";
import { formatSize, MAX_ARCHIVE_ENTRIES, MAX_TEXT_BYTES, MAX_UNPACKED_BYTES } from "../../../base/files/limits.ts";
import { isSafeRelativePath } from "../../../base/files/paths.ts";
import { free } from "../../../base/free.ts";
import type { CrateFile } from "../crate-store.ts";
import { type TarEntry, TarReader, type TarVisitor } from "./tar-reader.ts";

export interface ArchiveMember extends CrateFile {
  /** The content starts here in the unpacked stream. */
  readonly offset: number;
  /** The content is kept for the manifest and the license files, which are all that most runs read. */
  readonly content?: Buffer;
}

export interface ArchiveListing {
  readonly members: ReadonlyMap<string, ArchiveMember>;
  /** This is the size of the unpacked stream. */
  readonly size: number;
  /** This is the stream itself, if it was asked for and came in one piece. */
  readonly tar: Buffer | undefined;
}

const OFTEN_READ = /^(?:licen[sc]e|copying|unlicense)[^/]*$/i;
/** An empty part of a path, or a `.`, leads nowhere. */
const IDLE_PART = /\/\.?(?:\/|$)/;
const KEPT_BYTES = 512 * 1024;
/** A stream costs more than unpacking this much at once, which cannot give more than 64 MiB. */
const SMALL_ARCHIVE_BYTES = 48 * 1024;
const INFLATE_CHUNK_BYTES = 256 * 1024;
/** Some dozens of archives may be open at once, and large ones come in families, so those are unpacked again. */
const MAX_KEPT_TAR_BYTES = 8 * 1024 * 1024;

/**
 * Lists a `.crate` file, whose paths all begin with `root`, in little memory. The whole of it is read: as when Cargo
 * unpacks it, a later file replaces an earlier one of the same name, and that could be the manifest.
 */
export async function scanArchive(archive: Buffer, root: string, keepsTar: boolean): Promise<ArchiveListing> {
  const members = new Map<string, ArchiveMember>();
  const reader = new TarReader(collectInto(members, root));
  // The trailer states the size. If it lies, the stream only comes in several pieces.
  const stated = archive.length < 4 ? 0 : archive.readUInt32LE(archive.length - 4);
  const isKept = keepsTar && stated <= MAX_KEPT_TAR_BYTES;
  const room = Math.max(stated, Math.min(archive.length, INFLATE_CHUNK_BYTES)) + 64;
  const chunkSize = isKept ? room : Math.min(room, INFLATE_CHUNK_BYTES);
  let tar: Buffer | undefined;
  let size = 0;
  try {
    const last = await inflate(afterGzipHeader(archive), chunkSize, (chunk) => {
      tar = isKept && size === 0 ? chunk : undefined;
      size += chunk.length;
      if (size > MAX_UNPACKED_BYTES) throw tooLarge(root);
      reader.write(chunk);
      // zlib goes on writing to the same memory until that is full.
      if (!tar && chunk.byteOffset + chunk.length === chunk.buffer.byteLength) free(chunk);
    });
    if (last && !tar) free(last);
    reader.end();
    return { members, size, tar };
  } catch (error) {
    throw error instanceof Failure ? error : refusal(root, `is damaged: ${messageOf(error)}`);
  }
}

/** Hands the unpacked stream to `take`, piece by piece, and gives the last piece. */
async function inflate(data: Buffer, chunkSize: number, take: (chunk: Buffer) => void): Promise<Buffer | undefined> {
  if (data.length <= SMALL_ARCHIVE_BYTES) {
    const whole = inflateRawSync(data, { chunkSize });
    take(whole);
    return whole;
  }
  return new Promise((resolve, reject) => {
    let last: Buffer | undefined;
    const stream = createInflateRaw({ chunkSize });
    stream.on("data", (chunk: Buffer) => {
      last = chunk;
      try {
        take(chunk);
      } catch (error) {
        reject(error);
        stream.destroy();
      }
    });
    stream.on("error", reject).on("close", () => resolve(last));
    stream.end(data);
  });
}

function collectInto(members: Map<string, ArchiveMember>, root: string): TarVisitor {
  let [count, kept] = [0, 0];
  return (entry) => {
    const path = pathBelow(root, entry.name);
    if (path === undefined) throw refusal(root, `has a path that leads outside it: ${entry.name}`);
    if (++count > MAX_ARCHIVE_ENTRIES) throw refusal(root, `has more than the limit of ${MAX_ARCHIVE_ENTRIES} files`);
    if (entry.offset + entry.size > MAX_UNPACKED_BYTES) throw tooLarge(root);
    if (path === "Cargo.toml" && entry.size > MAX_TEXT_BYTES) {
      throw refusal(root, `has a Cargo.toml larger than the limit of ${formatSize(MAX_TEXT_BYTES)}`);
    }
    const member = path === "" || path === ".cargo-ok" ? undefined : memberOf(entry, path, root, members);
    if (!member) return undefined;
    members.set(path, member);
    const isKept = path === "Cargo.toml" || (OFTEN_READ.test(path) && kept + entry.size <= KEPT_BYTES);
    if (!isKept || entry.kind !== "file") return undefined;
    kept += entry.size;
    // The content is copied, so that the chunk around it can be freed.
    return (content) => members.set(path, { ...member, content: Buffer.from(content) });
  };
}

/** Returns an empty path for the root itself, and undefined for a path outside it. */
function pathBelow(root: string, name: string): string | undefined {
  if (!isSafeRelativePath(name)) return undefined;
  if (name.startsWith(`${root}/`) && !IDLE_PART.test(name)) return name.slice(root.length + 1);
  const [top = root, ...rest] = name.split("/").filter((part) => part !== "" && part !== ".");
  return top === root ? rest.join("/") : undefined;
}

function memberOf(
  { kind, size, offset, linkName }: TarEntry,
  path: string,
  root: string,
  earlier: ReadonlyMap<string, ArchiveMember>,
): ArchiveMember | undefined {
  if (kind === "file") return { path, size, offset };
  if (kind === "symlink") return { path, size: 0, offset, linkTarget: linkName };
  const original = kind === "hardlink" ? earlier.get(pathBelow(root, linkName) ?? "") : undefined;
  return original && { ...original, path };
}

function tooLarge(root: string): Failure {
  return refusal(root, `unpacks to more than the limit of ${formatSize(MAX_UNPACKED_BYTES)}`);
}

function refusal(root: string, problem: string): Failure {
  return new Failure(`the archive of ${root} ${problem}`, { remedy: "use another version of this crate" });
}

const FIXED_BYTES = 10;
const MAGIC_AND_METHOD = 0x1f8b08;
const [HAS_CHECKSUM, HAS_EXTRA, HAS_NAME, HAS_COMMENT] = [2, 4, 8, 16];

/**
 * Where the compressed data of a gzip file begins. Cargo unpacks only a file's first member, while Node's gunzip goes
 * on to the next, in which an archive could show us other files than Cargo builds.
 */
export function afterGzipHeader(file: Buffer): Buffer {
  if (file.length < FIXED_BYTES + 2 || file.readUIntBE(0, 3) !== MAGIC_AND_METHOD) {
    throw new Error("it is not a gzip file");
  }
  const flags = file.readUInt8(3);
  let start = FIXED_BYTES;
  if (flags & HAS_EXTRA) start += 2 + file.readUInt16LE(start);
  for (const text of [HAS_NAME, HAS_COMMENT]) {
    if (flags & text) start = file.indexOf(0, start) + 1 || file.length;
  }
  return file.subarray(flags & HAS_CHECKSUM ? start + 2 : start);
}
