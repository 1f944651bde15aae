import { brotliDecompressSync, inflateSync } from "node:zlib";
import { formatSize } from "../../base/files/limits.ts";

/** A font's `name` table holds these. */
export interface FontNames {
  readonly copyrights: readonly string[];
  /** These are its descriptions of the license, and the addresses that it gives for it. */
  readonly licenses: readonly string[];
}

/** The largest collections of Chinese, Japanese and Korean fonts have about 120 MB. */
export const MAX_FONT_BYTES: number = 256 * 1024 * 1024;
const MAX_FONTS = 256;
/** Records may overlap, so that a small table could give a great deal of text. */
const MAX_NAME_BYTES = 4 * 1024 * 1024;

const SIGNATURES = ["\0\x01\0\0", "OTTO", "true", "ttcf", "wOFF", "wOF2"];
const [COPYRIGHT, LICENSE, LICENSE_ADDRESS] = [0, 13, 14];
const MACINTOSH = 1;
/** WOFF 2 numbers the usual tables. */
const WOFF2_TABLES = { name: 5, glyf: 10, loca: 11, other: 63 };

class FontFault extends Error {}

/** Other data may begin with the same four bytes, so the count of tables must be plausible too. */
export function looksLikeFont(head: Buffer): boolean {
  const signature = head.toString("latin1", 0, 4);
  if (head.length < 16 || !SIGNATURES.includes(signature)) return false;
  return /^(?:ttcf|wOF.)$/.test(signature) || (head[4] === 0 && /^[\w/ ]{4}$/.test(head.toString("latin1", 12, 16)));
}

/** Reads a TrueType, OpenType or WOFF font, or a collection. A string is a clause that says why it cannot. */
export function readFontNames(font: Buffer): FontNames | string {
  if (font.length > MAX_FONT_BYTES) return `it is larger than the limit of ${formatSize(MAX_FONT_BYTES)}`;
  if (!SIGNATURES.includes(font.toString("latin1", 0, 4))) return "it is not a TrueType, OpenType or WOFF font";
  try {
    return namesIn(nameTables(font));
  } catch (error) {
    if (error instanceof FontFault) return error.message;
    // Node.js gives a code to each read past the end, and to each fault in compressed data.
    if (error instanceof Error && "code" in error) return "the font is damaged";
    throw error;
  }
}

function nameTables(font: Buffer): Buffer[] {
  const signature = font.toString("latin1", 0, 4);
  if (signature === "wOFF") return woffNameTables(font);
  if (signature === "wOF2") return woff2NameTables(font);
  const count = signature === "ttcf" ? font.readUInt32BE(8) : 1;
  if (count > MAX_FONTS) throw new FontFault(`it holds more than the limit of ${MAX_FONTS} fonts`);
  return Array.from({ length: count }, (_, index) => {
    const start = signature === "ttcf" ? font.readUInt32BE(12 + 4 * index) : 0;
    const entry = nameEntry(font, start + 12, font.readUInt16BE(start + 4), 16);
    return entry === undefined ? [] : [slice(font, font.readUInt32BE(entry + 8), font.readUInt32BE(entry + 12))];
  }).flat();
}

function nameEntry(font: Buffer, start: number, count: number, size: number): number | undefined {
  const directory = slice(font, start, count * size);
  for (let at = 0; at < directory.length; at += size) if (directory.readUInt32BE(at) === 0x6e616d65) return start + at;
  return undefined;
}

function woffNameTables(font: Buffer): Buffer[] {
  const entry = nameEntry(font, 44, font.readUInt16BE(12), 20);
  if (entry === undefined) return [];
  const stored = slice(font, font.readUInt32BE(entry + 4), font.readUInt32BE(entry + 8));
  const isCompressed = stored.length < font.readUInt32BE(entry + 12);
  return [isCompressed ? inflateSync(stored, { maxOutputLength: MAX_NAME_BYTES }) : stored];
}

/** All tables stand in a row in one Brotli stream, which follows the directory. */
function woff2NameTables(font: Buffer): Buffer[] {
  if (font.toString("latin1", 4, 8) === "ttcf") throw new FontFault("collections in WOFF 2 are not read");
  let at = 48;
  const readLength = (): number => {
    let value = 0;
    for (let byte = 0x80, count = 0; byte & 0x80; count++) {
      if (count === 5) throw new FontFault("the font is damaged");
      byte = font.readUInt8(at++);
      value = value * 128 + (byte & 0x7f);
    }
    return value;
  };
  let total = 0;
  let name: { start: number; length: number } | undefined;
  for (let left = font.readUInt16BE(12); left > 0; left--) {
    const flags = font.readUInt8(at++);
    const table = flags & 0x3f;
    const tag = table === WOFF2_TABLES.other ? font.toString("latin1", at, at + 4) : "";
    at += tag.length;
    const isOutline = table === WOFF2_TABLES.glyf || table === WOFF2_TABLES.loca;
    const original = readLength();
    const length = flags >> 6 === (isOutline ? 3 : 0) ? original : readLength();
    if (table === WOFF2_TABLES.name || tag === "name") name = { start: total, length };
    total += length;
  }
  if (!name) return [];
  if (total > MAX_FONT_BYTES) throw new FontFault(`it unpacks to more than the limit of ${formatSize(MAX_FONT_BYTES)}`);
  const tables = brotliDecompressSync(slice(font, at, font.readUInt32BE(20)), { maxOutputLength: total + 1 });
  return [slice(tables, name.start, name.length)];
}

function namesIn(tables: readonly Buffer[]): FontNames {
  const [copyrights, licenses] = [new Set<string>(), new Set<string>()];
  let left = MAX_NAME_BYTES;
  for (const table of tables) {
    const records = slice(table, 6, 12 * table.readUInt16BE(2));
    for (let at = 0; at < records.length; at += 12) {
      const id = records.readUInt16BE(at + 6);
      const isWanted = id === COPYRIGHT || id === LICENSE || id === LICENSE_ADDRESS;
      const length = isWanted ? records.readUInt16BE(at + 8) : 0;
      left -= 12 + length;
      if (left < 0) throw new FontFault(`its names are longer than the limit of ${formatSize(MAX_NAME_BYTES)}`);
      if (!isWanted) continue;
      const bytes = slice(table, table.readUInt16BE(4) + records.readUInt16BE(at + 10), length);
      const text = decodeName(bytes, records.readUInt16BE(at)).trim();
      if (text !== "") (id === COPYRIGHT ? copyrights : licenses).add(text);
    }
  }
  return { copyrights: [...copyrights], licenses: [...licenses] };
}

/** Mac OS Roman agrees with Latin-1 on ASCII and on the copyright sign. */
function decodeName(bytes: Buffer, platform: number): string {
  if (platform === MACINTOSH) return bytes.toString("latin1");
  return Buffer.from(bytes.subarray(0, bytes.length & ~1))
    .swap16()
    .toString("utf16le");
}

function slice(bytes: Buffer, start: number, length: number): Buffer {
  if (start + length > bytes.length) throw new FontFault("the font is damaged");
  return bytes.subarray(start, start + length);
}
