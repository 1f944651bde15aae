import { APPLE_SYSTEMS, type Container, hasName, integerAt, records, SECTION_NAME, slice } from "./container.ts";

const THIN = /^(?:feedfac[ef]|c[ef]faedfe)/;
/** Java classes begin the same way, but go on with a version where this has a small number of programs. */
const UNIVERSAL = /^cafebab[ef]000000[01]/;

const LAYOUTS = {
  4: { headerSize: 28, segmentCommand: 0x1, segmentSize: 56, sectionSize: 68 },
  8: { headerSize: 32, segmentCommand: 0x19, segmentSize: 72, sectionSize: 80 },
} as const;

export const machO: Container = {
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
