import { deflateRawSync, gzipSync } from "node:zlib";
import type { Files } from "./scratch.ts";

export const GHSA = "GHSA-aaaa-bbbb-cccc";

export interface RecordSpec {
  id?: string;
  /** `leaky` by default. */
  crate?: string;
  /** Every version below 2.0.0 by default. */
  events?: object[];
  /** More keys for the one element of `affected`. */
  entry?: object;
  /** More keys for the record, such as `aliases` or `withdrawn`. */
  [key: string]: unknown;
}

export function osvRecord({ id = GHSA, crate = "leaky", events, entry, ...more }: RecordSpec = {}) {
  const ranges = [{ type: "SEMVER", events: events ?? [{ introduced: "0" }, { fixed: "2.0.0" }] }];
  return {
    id,
    modified: "2021-06-01T00:00:00Z",
    published: "2021-05-01T00:00:00Z",
    summary: "Invented flaw",
    details: "It exists only for a test.",
    affected: [{ package: { ecosystem: "crates.io", name: crate }, ranges, ...entry }],
    ...more,
  };
}

export const recordFiles = (specs: RecordSpec[], folder = ""): Files =>
  Object.fromEntries(specs.map(osvRecord).map((record) => [`${folder}${record.id}.json`, JSON.stringify(record)]));

const littleEndian = (...fields: [value: number, size: number][]) =>
  Buffer.concat(
    fields.map(([value, size]) => {
      const bytes = Buffer.alloc(size);
      bytes.writeUIntLE(value, 0, Math.min(size, 6));
      return bytes;
    }),
  );

/** `wide` writes ZIP64's fields, and `claimedSize` a wrong unpacked size. */
export function zipOf(files: Files, { stored = false, wide = false, claimedSize = -1 } = {}) {
  const [parts, directory]: Buffer[][] = [[], []];
  let offset = 0;
  for (const [path, text] of Object.entries(files)) {
    const [name, content] = [Buffer.from(path), Buffer.from(text)];
    const packed = stored ? content : deflateRawSync(content);
    const gzipped = gzipSync(content);
    const size = claimedSize < 0 ? content.length : claimedSize;
    const extra = wide ? littleEndian([1, 2], [8, 2], [size, 8]) : Buffer.alloc(0);
    // biome-ignore format: the fields of a header
    const shared = littleEndian([20, 2], [0, 2], [stored ? 0 : 8, 2], [0, 4], [gzipped.readUInt32LE(gzipped.length - 8), 4], [packed.length, 4], [wide ? 0xffffffff : size, 4], [name.length, 2], [extra.length, 2]);
    const local = Buffer.concat([Buffer.from("PK\x03\x04"), shared, name, extra, packed]);
    directory.push(
      Buffer.concat([Buffer.from("PK\x01\x02\x14\0"), shared, littleEndian([0, 10], [offset, 4]), name, extra]),
    );
    parts.push(local);
    offset += local.length;
  }
  const [count, list] = [directory.length, Buffer.concat(directory)];
  // biome-ignore format: the fields of two records
  const end64 = littleEndian([0x06064b50, 4], [44, 8], [0, 12], [count, 8], [count, 8], [list.length, 8], [offset, 8], [0x07064b50, 4], [0, 4], [offset + list.length, 8], [1, 4]);
  const short = wide ? 0xffff : count;
  const end = littleEndian([0x06054b50, 4], [0, 4], [short, 2], [short, 2], [list.length, 4], [offset, 4], [0, 2]);
  return Buffer.concat([...parts, list, ...(wide ? [end64] : []), end]);
}
