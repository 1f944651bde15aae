import { APPLE_SYSTEMS, type Container, hasName, integerAt, records, SECTION_NAME, slice } from "./container.ts";

/** In place of an index that does not fit the file header and stands in the first section header. */
const EXTENDED_INDEX = 0xffff;

export const elf: Container = {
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
