import { type Container, SECTION_NAME, slice } from "./container.ts";

const CUSTOM_SECTION = 0;

export const wasm: Container = {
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

/** Bytes that follow their number, which is written in LEB128. */
function sized(bytes: Buffer, start: number): { content: Buffer; end: number } {
  let length = 0;
  for (let index = 0; index < 5; index++) {
    const byte = bytes.readUInt8(start + index);
    length += (byte & 0x7f) * 128 ** index;
    if (byte < 0x80) return { content: slice(bytes, start + index + 1, length), end: start + index + 1 + length };
  }
  throw new RangeError("a length of more than five bytes");
}
