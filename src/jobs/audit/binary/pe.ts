import { type Container, hasName, records, SECTION_NAME, slice } from "./container.ts";

const SECTION_HEADER_SIZE = 40;

export const pe: Container = {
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
