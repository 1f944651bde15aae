import { createGunzip } from "node:zlib";
import { extract, type Header } from "tar-stream";
import { Failure, messageOf } from "../../failure.ts";
import { formatSize, MAX_ARCHIVE_ENTRIES, MAX_UNPACKED_BYTES } from "../../files/limits.ts";
import { isSafeRelativePath } from "../../files/safe-path.ts";
import type { CrateFile } from "../crate-store.ts";

export interface ArchiveMember extends CrateFile {
  /** Where the content starts in the unpacked stream. */
  readonly offset: number;
  /** Kept for the small files at the top, which are all that most runs read. */
  readonly content?: Buffer;
}

const KEPT_FILE_BYTES = 256 * 1024;
const KEPT_TOTAL_BYTES = 1024 * 1024;
const INFLATE_CHUNK_BYTES = 256 * 1024;
/** Cargo also reads headers from before the ustar format. The library's types lack the option. */
const TAR_OPTIONS: object = { allowUnknownFormat: true };

/**
 * Lists a `.crate` file, whose paths all begin with `root`, in little memory. The whole of it is read: as when Cargo
 * unpacks it, a later file replaces an earlier one of the same name.
 */
export function scanArchive(archive: Buffer, root: string): Promise<Map<string, ArchiveMember>> {
  return new Promise((resolve, reject) => {
    const members = new Map<string, ArchiveMember>();
    const [gunzip, tar] = [createGunzip({ chunkSize: INFLATE_CHUNK_BYTES }), extract(TAR_OPTIONS)];
    const seen = { bytes: 0, entries: 0, kept: 0 };
    const refuse = (problem: string): void => {
      reject(new Failure(`the archive of ${root} ${problem}`, { remedy: "use another version of this crate" }));
      gunzip.destroy();
      tar.destroy();
    };
    const tooLarge = (): void => refuse(`unpacks to more than the limit of ${formatSize(MAX_UNPACKED_BYTES)}`);
    for (const stream of [gunzip, tar] as const) {
      stream.on("error", (error: unknown) => refuse(`is damaged: ${messageOf(error)}`));
    }
    gunzip.on("data", (chunk: Buffer) => {
      seen.bytes += chunk.length;
      if (seen.bytes > MAX_UNPACKED_BYTES) tooLarge();
    });
    tar.on("entry", (header, stream, next) => {
      stream.on("error", () => undefined);
      const path = pathBelow(root, header.name);
      const size = header.size ?? 0;
      if (path === undefined) return refuse(`has a path that leads outside it: ${header.name}`);
      if (++seen.entries > MAX_ARCHIVE_ENTRIES)
        return refuse(`has more than the limit of ${MAX_ARCHIVE_ENTRIES} files`);
      if (size > MAX_UNPACKED_BYTES) return tooLarge();
      const keep = path === "Cargo.toml" || (isWorthKeeping(path, size) && seen.kept < KEPT_TOTAL_BYTES);
      const chunks: Buffer[] = [];
      if (keep) seen.kept += size;
      stream.on("data", (chunk) => keep && Buffer.isBuffer(chunk) && chunks.push(chunk));
      stream.on("end", () => {
        const member = memberOf(header, path, members.get(pathBelow(root, header.linkname ?? "") ?? ""));
        if (member)
          members.set(path, keep && header.type === "file" ? { ...member, content: Buffer.concat(chunks) } : member);
        next();
      });
    });
    tar.on("finish", () => resolve(members));
    gunzip.pipe(tar);
    gunzip.end(archive);
  });
}

/** Empty for the root itself; undefined for a path outside it. */
function pathBelow(root: string, name: string): string | undefined {
  const [top, ...rest] = name.split("/").filter((part) => part !== "" && part !== ".");
  return isSafeRelativePath(name) && (top === root || top === undefined) ? rest.join("/") : undefined;
}

function isWorthKeeping(path: string, size: number): boolean {
  return !path.includes("/") && size <= KEPT_FILE_BYTES && !/^(?:Cargo\.lock|CHANGELOG\.md)$/.test(path);
}

/** `linked` is what a hard link would refer to. Directories and devices are no members. */
function memberOf(header: Header, path: string, linked: ArchiveMember | undefined): ArchiveMember | undefined {
  if (path === "" || path === ".cargo-ok" || header.type === "directory") return undefined;
  if (header.type === "symlink") return { path, size: 0, offset: 0, linkTarget: header.linkname ?? "" };
  if (header.type === "link") return linked && { ...linked, path };
  const offset = "byteOffset" in header ? Number(header.byteOffset) : 0;
  return { path, size: header.size ?? 0, offset };
}
