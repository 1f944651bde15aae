import { brotliCompressSync, deflateSync } from "node:zlib";

const short = (...values: number[]) => Buffer.from(values.flatMap((value) => [value >> 8, value & 0xff]));
const long = (...values: number[]) => short(...values.flatMap((value) => [value >>> 16, value & 0xffff]));
const ascii = (text: string) => Buffer.from(text, "latin1");

/** The keys are name ids: 0 for the copyright, 13 for the license and 14 for its address. */
function nameTable(names: Record<number, string>) {
  const entries = Object.entries(names).map(([id, text]) => ({ id, bytes: Buffer.from(text, "utf16le").swap16() }));
  const offsetOf = (index: number) => entries.slice(0, index).reduce((sum, { bytes }) => sum + bytes.length, 0);
  return Buffer.concat([
    short(0, entries.length, 6 + 12 * entries.length),
    ...entries.map(({ id, bytes }, index) => short(3, 1, 0x409, Number(id), bytes.length, offsetOf(index))),
    ...entries.map(({ bytes }) => bytes),
  ]);
}

export const FONT_FORMATS = ["ttf", "ttc", "woff", "woff2"] as const;

/** Makes a font that has names and no glyphs. */
export function fontWith(names: Record<number, string>, format: (typeof FONT_FORMATS)[number] = "ttf") {
  const table = nameTable(names);
  const plain = (start: number) => [
    long(0x10000),
    short(1, 0, 0, 0),
    ascii("name"),
    long(0, start + 28, table.length),
    table,
  ];
  if (format === "ttf") return Buffer.concat(plain(0));
  if (format === "ttc") return Buffer.concat([ascii("ttcf"), long(0x10000, 1, 16), ...plain(16)]);
  if (format === "woff") {
    const stored = [table, deflateSync(table)].reduce((a, b) => (b.length < a.length ? b : a));
    const header = [ascii("wOFF"), long(0x10000, 0), short(1, 0), Buffer.alloc(28)];
    return Buffer.concat([...header, ascii("name"), long(64, stored.length, table.length, 0), stored]);
  }
  // Three bytes of outlines, transformed from nine, stand before the names.
  const stream = brotliCompressSync(Buffer.concat([Buffer.alloc(3), table]));
  const length = table.length < 128 ? [table.length] : [0x80 | (table.length >> 7), table.length & 0x7f];
  const header = [ascii("wOF2"), long(0x10000, 0), short(2, 0), long(0, stream.length), Buffer.alloc(24)];
  return Buffer.concat([...header, Buffer.from([10, 9, 3, 5, ...length]), stream]);
}

export const OPEN_FONT = {
  0: "Copyright 2020 The Sample Sans Authors",
  13: "This font is licensed under the SIL Open Font License, Version 1.1.",
};
