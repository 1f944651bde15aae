import { truncateSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeText } from "../../../src/base/files/decode.ts";
import { MAX_TEXT_BYTES } from "../../../src/base/files/limits.ts";
import { readTextFile, readTextFileIfPresent } from "../../../src/base/files/read.ts";
import { scratch } from "../../support/scratch.ts";

const TEXT = 'name = "café – “x”"\r\n';
const utf16 = (text: string) => Buffer.from(text, "utf16le");

test.each([
  ["UTF-8", Buffer.from(TEXT)],
  ["UTF-8 with a mark", Buffer.from(`\uFEFF${TEXT}`)],
  ["UTF-16LE with a mark", utf16(`\uFEFF${TEXT}`)],
  ["UTF-16BE with a mark", utf16(`\uFEFF${TEXT}`).swap16()],
  ["UTF-16LE", utf16(TEXT)],
  ["UTF-16BE", utf16(TEXT).swap16()],
  ["Windows-1252", Buffer.from('name = "caf\xe9 \x96 \x93x\x94"\r\n', "latin1")],
])("%s gives the same text", (_, bytes) => {
  expect(readTextFile(join(scratch({ file: bytes }), "file")).text).toBe(TEXT);
});

test("a stray byte does not garble the rest of a UTF-8 file", () => {
  expect(decodeText(Buffer.concat([Buffer.from("café "), Buffer.of(0xa9)]))).toBe("café \uFFFD");
});

test("any bytes decode", () => {
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => typeof decodeText(Buffer.from(bytes)) === "string"),
    { seed: 1 },
  );
});

test("only a missing file counts as absent", () => {
  const directory = scratch({ file: "", huge: "" });
  truncateSync(join(directory, "huge"), MAX_TEXT_BYTES + 1);
  expect(readTextFileIfPresent(join(directory, "file"))?.text).toBe("");
  expect(readTextFileIfPresent(join(directory, "file", "below"))).toBeUndefined();
  expect(() => readTextFile(join(directory, "none"))).toThrow("does not exist");
  expect(() => readTextFileIfPresent(directory)).toThrow("it is a directory");
  expect(() => readTextFileIfPresent(join(directory, "huge"))).toThrow("larger than the limit of 64 MiB");
});

test.skipIf(process.platform === "win32")("a file without an end is refused", () => {
  expect(() => readTextFile("/dev/zero")).toThrow("larger than the limit");
});
