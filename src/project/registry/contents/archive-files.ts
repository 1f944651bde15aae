import { posix } from "node:path";
import { inflateRawSync } from "node:zlib";
import { resolveInside } from "../../../base/files/paths.ts";
import { free } from "../../../base/free.ts";
import type { CrateFile, CrateFiles } from "../crate-store.ts";
import { type ArchiveListing, type ArchiveMember, afterGzipHeader, scanArchive } from "./archive-scan.ts";
import { byPath } from "./directory-files.ts";

const MAX_LINK_HOPS = 32;

export interface Archive {
  /** Messages show this path or name. */
  readonly location: string;
  readonly bytes: Buffer;
  /** Reads and verifies an archive that lies on disk, so that opening it may free its bytes. */
  readonly readAgain?: (() => Buffer) | undefined;
}

/** Reads a verified archive in memory; nothing of it is ever written to disk. `root` is `NAME-VERSION`. */
export async function openArchive(archive: Archive, root: string, readsAll = false): Promise<CrateFiles> {
  const listing = await scanArchive(archive.bytes, root, readsAll);
  if (archive.readAgain) free(archive.bytes);
  return new ArchiveFiles(archive, listing);
}

/** Only the archive that was read last stays unpacked, however many are open. */
let unpacked: { readonly owner: CrateFiles; readonly tar: Buffer } | undefined;

function holding(bytes: Buffer): () => Buffer {
  return () => bytes;
}

class ArchiveFiles implements CrateFiles {
  readonly location: string;
  readonly directory = undefined;
  private readonly packed: () => Buffer;
  private readonly members: ReadonlyMap<string, ArchiveMember>;
  private readonly size: number;
  /** The listing leaves this for the first read. */
  private tar: Buffer | undefined;

  constructor({ location, bytes, readAgain }: Archive, { members, size, tar }: ArchiveListing) {
    this.location = location;
    this.packed = readAgain ?? holding(bytes);
    this.members = members;
    this.size = size;
    this.tar = tar;
  }

  list(depth = Number.POSITIVE_INFINITY): CrateFile[] {
    return [...this.members.values()]
      .filter(({ path }) => path.split("/").length <= depth)
      .map(({ path, size, linkTarget }) => (linkTarget === undefined ? { path, size } : { path, size, linkTarget }))
      .sort(byPath);
  }

  read(path: string, limit = Number.POSITIVE_INFINITY): Buffer | undefined {
    const member = this.follow(path);
    if (!member) return undefined;
    const length = Math.min(member.size, limit);
    // A look at whether a file exists must not unpack the archive again.
    if (length === 0) return Buffer.alloc(0);
    if (member.content) return member.content.subarray(0, length);
    // The stream is freed when another archive is read, so no view of it may leave.
    return Buffer.from(this.stream().subarray(member.offset, member.offset + length));
  }

  private stream(): Buffer {
    if (unpacked?.owner === this) return unpacked.tar;
    if (unpacked) free(unpacked.tar);
    unpacked = undefined;
    // One chunk has room for it all, so nothing has to be joined.
    const tar = this.tar ?? inflateRawSync(afterGzipHeader(this.packed()), { chunkSize: this.size + 64 });
    unpacked = { owner: this, tar };
    this.tar = undefined;
    return tar;
  }

  /** Returns the file that a path leads to through links, any of its directories included. */
  private follow(start: string): ArchiveMember | undefined {
    let path = resolveInside("", start);
    for (let hop = 0; path !== undefined && hop < MAX_LINK_HOPS; hop++) {
      const member = this.memberOnTheWay(path);
      if (member?.linkTarget === undefined) return member?.path === path ? member : undefined;
      path = resolveInside(posix.dirname(member.path), member.linkTarget + path.slice(member.path.length));
    }
    return undefined;
  }

  private memberOnTheWay(path: string): ArchiveMember | undefined {
    for (let slash = path.indexOf("/"); slash >= 0; slash = path.indexOf("/", slash + 1)) {
      const member = this.members.get(path.slice(0, slash));
      if (member) return member;
    }
    return this.members.get(path);
  }
}
