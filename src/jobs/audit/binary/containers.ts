const SECTION_NAME = ".dep-v0";

/** An executable format. Its functions throw a `RangeError` when an offset leads outside the file. */
export interface Container {
  readonly name: string;
  recognises(bytes: Buffer): boolean;
  /** Finds the section that cargo-auditable writes, one per program in the file. */
  auditSections(bytes: Buffer): Buffer[];
  /** Takes a system's name as in Rust's `target_os`. */
  runsOn(os: string): boolean;
}

const APPLE_SYSTEMS: readonly string[] = ["macos", "ios", "tvos", "watchos", "visionos"];

/** Throws where `subarray` would silently cut the range short. */
function slice(bytes: Buffer, start: number, length: number): Buffer {
  if (start + length > bytes.length) throw new RangeError("past the end of the file");
  return bytes.subarray(start, start + length);
}

/** Tells whether the field at `offset` holds just this name, ended by a zero. */
function hasName(bytes: Buffer, offset: number, name: string): boolean {
  return bytes.toString("latin1", offset, offset + name.length + 1) === `${name}\0`;
}

function integerAt(bytes: Buffer, offset: number, size: number, isBigEndian: boolean): number {
  if (size === 8) return Number(isBigEndian ? bytes.readBigUInt64BE(offset) : bytes.readBigUInt64LE(offset));
  return isBigEndian ? bytes.readUIntBE(offset, size) : bytes.readUIntLE(offset, size);
}

/** Lists the offsets of `count` records of one size. */
function records(bytes: Buffer, start: number, size: number, count: number): number[] {
  slice(bytes, start, Math.max(size, 1) * count);
  return Array.from({ length: count }, (_, index) => start + index * size);
}

/** Yields each offset at which a text begins. */
export function* occurrences(bytes: Buffer, text: string): Generator<number> {
  for (let at = bytes.indexOf(text); at >= 0; at = bytes.indexOf(text, at + text.length)) yield at;
}

/** This value means that the index does not fit the file header and stands in the first section header. */
const EXTENDED_INDEX = 0xffff;

const elf: Container = {
  name: "ELF",
  recognises: (bytes) => bytes.toString("latin1", 0, 4) === "\x7fELF",
  runsOn: (os) => os !== "windows" && !APPLE_SYSTEMS.includes(os),
  auditSections(bytes): Buffer[] {
    const word = bytes[4] === 2 ? 8 : 4;
    const read = (offset: number, size: number): number => integerAt(bytes, offset, size, bytes[5] === 2);
    const table = read(24 + 2 * word, word);
    if (table === 0) return [];
    const [headerSize, count, namesIndex] = [read(34 + 3 * word, 2), read(36 + 3 * word, 2), read(38 + 3 * word, 2)];
    const offsetOf = (header: number): number => read(header + 8 + 2 * word, word);
    const sizeOf = (header: number): number => read(header + 8 + 3 * word, word);
    const names = offsetOf(
      table + headerSize * (namesIndex === EXTENDED_INDEX ? read(table + 8 + 4 * word, 4) : namesIndex),
    );
    const found = records(bytes, table, headerSize, count || sizeOf(table)).find((header) =>
      hasName(bytes, names + read(header, 4), SECTION_NAME),
    );
    return found === undefined ? [] : [slice(bytes, offsetOf(found), sizeOf(found))];
  },
};

const SECTION_HEADER_SIZE = 40;

const pe: Container = {
  name: "PE",
  recognises: (bytes) => bytes.toString("latin1", 0, 2) === "MZ",
  runsOn: (os) => os === "windows" || os === "uefi" || os === "cygwin",
  auditSections(bytes): Buffer[] {
    const header = bytes.readUInt32LE(0x3c);
    if (!hasName(bytes, header, "PE")) throw new RangeError("no PE header");
    const table = header + 24 + bytes.readUInt16LE(header + 20);
    const found = records(bytes, table, SECTION_HEADER_SIZE, bytes.readUInt16LE(header + 6)).find((section) =>
      hasName(bytes, section, SECTION_NAME),
    );
    return found === undefined ? [] : [slice(bytes, bytes.readUInt32LE(found + 20), bytes.readUInt32LE(found + 16))];
  },
};

const THIN = /^(?:feedfac[ef]|c[ef]faedfe)/;
/** Java classes begin the same way, but go on with a version where this has a small number of programs. */
const UNIVERSAL = /^cafebab[ef]000000[01]/;

const LAYOUTS = {
  4: { headerSize: 28, segmentCommand: 0x1, segmentSize: 56, sectionSize: 68 },
  8: { headerSize: 32, segmentCommand: 0x19, segmentSize: 72, sectionSize: 80 },
} as const;

const machO: Container = {
  name: "Mach-O",
  recognises: (bytes) => THIN.test(magicOf(bytes)) || UNIVERSAL.test(magicOf(bytes)),
  runsOn: (os) => APPLE_SYSTEMS.includes(os),
  auditSections(bytes): Buffer[] {
    const sections = (UNIVERSAL.test(magicOf(bytes)) ? programsIn(bytes) : [bytes]).map(auditSection);
    // A list for only some of the programs would pass for a complete one.
    return sections.every((section) => section !== undefined) ? sections : [];
  },
};

function magicOf(bytes: Buffer): string {
  return bytes.toString("hex", 0, 8);
}

function programsIn(universal: Buffer): Buffer[] {
  const word = universal[3] === 0xbf ? 8 : 4;
  return records(universal, 8, word === 8 ? 32 : 20, universal.readUInt32BE(4)).map((entry) =>
    slice(universal, integerAt(universal, entry + 8, word, true), integerAt(universal, entry + 8 + word, word, true)),
  );
}

function auditSection(bytes: Buffer): Buffer | undefined {
  const isBigEndian = bytes[0] === 0xfe;
  const word = bytes[isBigEndian ? 3 : 0] === 0xcf ? 8 : 4;
  const { headerSize, segmentCommand, segmentSize, sectionSize } = LAYOUTS[word];
  const read = (offset: number, size = 4): number => integerAt(bytes, offset, size, isBigEndian);
  for (let left = read(16), command: number = headerSize; left > 0; left--, command += Math.max(read(command + 4), 8)) {
    if (read(command) !== segmentCommand) continue;
    const found = records(bytes, command + segmentSize, sectionSize, read(command + segmentSize - 8)).find(
      (section) => hasName(bytes, section, SECTION_NAME) && hasName(bytes, section + 16, "__DATA"),
    );
    if (found !== undefined) return slice(bytes, read(found + 32 + 2 * word), read(found + 32 + word, word));
  }
  return undefined;
}

const CUSTOM_SECTION = 0;

const wasm: Container = {
  name: "Wasm",
  recognises: (bytes) => bytes.toString("latin1", 0, 4) === "\0asm",
  runsOn: (os) => os === "unknown" || os === "none" || os === "wasi" || os === "emscripten",
  auditSections: (bytes) => sectionsIn(bytes, 0),
};

/** A component holds modules (1) and further components (4), each laid out like a file. */
function sectionsIn(bytes: Buffer, depth: number): Buffer[] {
  if (depth > 32) throw new RangeError("components nested too deeply");
  const isComponent = bytes.readUInt16LE(6) === 1;
  const found: Buffer[][] = [];
  for (let at = 8; at < bytes.length; ) {
    const id = bytes[at];
    const { content, end } = sized(bytes, at + 1);
    if (id === CUSTOM_SECTION) {
      const name = sized(content, 0);
      if (name.content.toString("latin1") === SECTION_NAME) found.push([content.subarray(name.end)]);
    } else if (isComponent && (id === 1 || id === 4)) found.push(sectionsIn(content, depth + 1));
    at = end;
  }
  return found.flat();
}

/** Reads bytes that follow their length, which is written in LEB128. */
function sized(bytes: Buffer, start: number): { content: Buffer; end: number } {
  let length = 0;
  for (let index = 0; index < 5; index++) {
    const byte = bytes.readUInt8(start + index);
    length += (byte & 0x7f) * 128 ** index;
    if (byte < 0x80) return { content: slice(bytes, start + index + 1, length), end: start + index + 1 + length };
  }
  throw new RangeError("a length of more than five bytes");
}

export const CONTAINERS: readonly Container[] = [elf, pe, machO, wasm];
