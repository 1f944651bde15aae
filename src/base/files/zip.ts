import { inflateRawSync } from "node:zlib";
import { Failure, systemCodeOf } from "../failure.ts";
import { formatSize, MAX_ARCHIVE_ENTRIES, MAX_UNPACKED_BYTES } from "./limits.ts";

const END = Buffer.from("PK\x05\x06", "latin1");
const END_SIZE = 22;
const LOCATOR_64 = 0x07064b50;
const DIRECTORY_ENTRY = 0x02014b50;
/** A field with this value has its real one in the ZIP64 extension. */
const OVERFLOW = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];

export interface ZipEntry {
  readonly name: string;
  readonly size: number;
  /** Unpacks the entry and verifies its checksum. */
  read(): Buffer;
}

export function isZip(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 2) === "PK";
}

/** Lists the entries of a zip archive in memory. `label` names the archive in messages. */
export function zipEntries(label: string, bytes: Buffer): ZipEntry[] {
  return explained(label, () => {
    const { count, start, size } = directoryOf(bytes);
    if (count > MAX_ARCHIVE_ENTRIES)
      throw new Failure(`${label} has more than the limit of ${MAX_ARCHIVE_ENTRIES} files`);
    const entries: ZipEntry[] = [];
    let at = start;
    // The size decides where the list ends, since a count that is too low would hide entries.
    while (at < start + size && entries.length <= count) {
      entries.push(entryAt(label, bytes, at));
      at += 46 + bytes.readUInt16LE(at + 28) + bytes.readUInt16LE(at + 30) + bytes.readUInt16LE(at + 32);
    }
    if (entries.length !== count) throw new RangeError();
    if (entries.reduce((sum, entry) => sum + entry.size, 0) > MAX_UNPACKED_BYTES)
      throw new Failure(`${label} unpacks to more than the limit of ${formatSize(MAX_UNPACKED_BYTES)}`);
    return entries;
  });
}

function directoryOf(bytes: Buffer): { count: number; start: number; size: number } {
  const end = bytes.lastIndexOf(END, -END_SIZE);
  if (end < 0) throw new RangeError();
  if (end < 20 || bytes.readUInt32LE(end - 20) !== LOCATOR_64)
    return {
      count: bytes.readUInt16LE(end + 10),
      size: bytes.readUInt32LE(end + 12),
      start: bytes.readUInt32LE(end + 16),
    };
  const wide = (at: number): number => Number(bytes.readBigUInt64LE(at));
  const end64 = wide(end - 12);
  return { count: wide(end64 + 32), size: wide(end64 + 40), start: wide(end64 + 48) };
}

function entryAt(label: string, bytes: Buffer, at: number): ZipEntry {
  if (bytes.readUInt32LE(at) !== DIRECTORY_ENTRY) throw new RangeError();
  const nameEnd = at + 46 + bytes.readUInt16LE(at + 28);
  const rawName = bytes.subarray(at + 46, nameEnd);
  const [size = 0, packedSize = 0, header = 0] = widened(
    [24, 20, 42].map((field) => bytes.readUInt32LE(at + field)),
    bytes.subarray(nameEnd, nameEnd + bytes.readUInt16LE(at + 30)),
  );
  // No checksum covers a name, but it is written twice.
  const headerNameEnd = header + 30 + bytes.readUInt16LE(header + 26);
  if (!rawName.equals(bytes.subarray(header + 30, headerNameEnd))) throw new RangeError();
  const name = rawName.toString().replaceAll("\\", "/");
  const unpack = (): Buffer => {
    const method = bytes.readUInt16LE(at + 10);
    if (bytes.readUInt16LE(at + 8) & 1 || (method !== STORED && method !== DEFLATED))
      throw new Failure(`${name} in ${label} is encrypted, or packed by a method other than deflate`);
    const start = headerNameEnd + bytes.readUInt16LE(header + 28);
    const packed = bytes.subarray(start, start + packedSize);
    const content = method === STORED ? packed : inflateRawSync(packed, { maxOutputLength: size + 1 });
    if (content.length !== size || crc32(content) !== bytes.readUInt32LE(at + 16)) throw new RangeError();
    return content;
  };
  return { name, size, read: (): Buffer => explained(label, unpack) };
}

function widened(fields: readonly number[], extra: Buffer): readonly number[] {
  if (!fields.includes(OVERFLOW)) return fields;
  let at = 0;
  while (extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  let index = 0;
  return fields.map((field) => (field === OVERFLOW ? Number(extra.readBigUInt64LE(at + 4 + 8 * index++)) : field));
}

function explained<T>(label: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof RangeError) && systemCodeOf(error) === undefined) throw error;
    throw new Failure(`${label} is a damaged or incomplete zip archive`, { cause: error });
  }
}

let crcTable: Int32Array | undefined;

/** `zlib.crc32` needs Node.js 20.15. */
function crc32(bytes: Buffer): number {
  crcTable ??= Int32Array.from({ length: 256 }, (_, byte) => {
    let crc = byte;
    for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xedb88320 : crc >>> 1;
    return crc;
  });
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = (crcTable[(crc ^ (bytes[at] ?? 0)) & 0xff] ?? 0) ^ (crc >>> 8);
  return ~crc >>> 0;
}
