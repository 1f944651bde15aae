import { deflateSync } from "node:zlib";

/** Fields of the given sizes, one after another. A string is padded with zeros. */
function pack(isBigEndian: boolean, ...fields: [size: number, value: number | string][]) {
  return Buffer.concat(
    fields.map(([size, value]) => {
      const field = Buffer.alloc(size);
      if (typeof value === "string") field.write(value, "latin1");
      else field.writeUIntLE(value, 0, Math.min(size, 6));
      return isBigEndian && typeof value === "number" ? field.reverse() : field;
    }),
  );
}

/** What cargo-auditable embeds for `app`, which depends on these `name@version` from crates.io. */
export function auditData(...crates: string[]) {
  const packages = crates.map((crate) => ({
    name: crate.split("@")[0],
    version: crate.split("@")[1],
    source: "crates.io",
  }));
  const app = { name: "app", version: "1.0.0", source: "local", root: true, dependencies: [...packages.keys()] };
  return deflateSync(JSON.stringify({ packages: [...packages, app], format: 1 }));
}

// biome-ignore-start format: each line is one header
export function elfFile(content: Buffer, { word = 8, isBigEndian = false, section = ".dep-v0" } = {}) {
  const names = Buffer.from(`\0${section}\0`);
  const [start, headerSize] = [40 + 3 * word, 16 + 6 * word];
  const header = (name: number, offset: number, size: number) =>
    pack(isBigEndian, [4, name], [4 + 2 * word, 0], [word, offset], [word, size], [8 + 2 * word, 0]);
  const table = start + names.length + content.length;
  return Buffer.concat([
    pack(
      isBigEndian,
      [4, "\x7fELF"],
      [1, word / 4],
      [1, isBigEndian ? 2 : 1],
      [18 + 2 * word, 0],
      [word, table],
      [10, 0],
      [2, headerSize],
      [2, 3],
      [2, 1],
    ),
    names,
    content,
    header(0, 0, 0),
    header(0, start, names.length),
    header(1, start + names.length, content.length),
  ]);
}

export function peFile(content: Buffer) {
  return Buffer.concat([
    pack(false, [0x3c, "MZ"], [4, 0x40], [6, "PE"], [2, 2], [12, 0], [2, 16], [18, 0]),
    pack(false, [40, ".text"], [16, ".dep-v0"], [4, content.length + 9], [4, 184], [16, 0]),
    content,
    Buffer.alloc(9),
  ]);
}

export function machOFile(content: Buffer, word = 8) {
  const [headerSize, segmentSize, sectionSize] = word === 8 ? [32, 72, 80] : [28, 56, 68];
  const start = headerSize + 8 + segmentSize + sectionSize;
  return Buffer.concat([
    pack(false, [4, word === 8 ? 0xfeedfacf : 0xfeedface], [12, 0], [4, 2], [headerSize - 20, 0], [4, 0x1b], [4, 8]),
    pack(
      false,
      [4, word === 8 ? 0x19 : 1],
      [4, segmentSize + sectionSize],
      [segmentSize - 16, "__DATA"],
      [4, 1],
      [4, 0],
    ),
    pack(
      false,
      [16, ".dep-v0"],
      [16, "__DATA"],
      [word, 0],
      [word, content.length],
      [4, start],
      [sectionSize - 36 - 2 * word, 0],
    ),
    content,
  ]);
}

export function universalFile(first: Buffer, second: Buffer) {
  const entry = (offset: number, size: number) => pack(true, [8, 0], [4, offset], [4, size], [4, 0]);
  return Buffer.concat([
    pack(true, [4, 0xcafebabe], [4, 2]),
    entry(48, first.length),
    entry(48 + first.length, second.length),
    first,
    second,
  ]);
}
// biome-ignore-end format: each line is one header

const wasmSection = (id: number, content: Buffer) =>
  Buffer.concat([Buffer.of(id, (content.length & 0x7f) | 0x80, content.length >> 7), content]);

export function wasmFile(content: Buffer) {
  const custom = wasmSection(0, Buffer.concat([Buffer.from("\x07.dep-v0"), content]));
  return Buffer.concat([Buffer.from("\0asm\x01\0\0\0"), wasmSection(1, Buffer.of(0)), custom]);
}

export const wasmComponent = (module: Buffer) =>
  Buffer.concat([Buffer.from("\0asm\x0d\0\x01\0"), wasmSection(1, module)]);
