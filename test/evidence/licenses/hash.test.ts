import { expect, test } from "vitest";
import { licenseHashes } from "../../../src/evidence/licenses/clarification.ts";

const hashOf = (text: string) => licenseHashes(Buffer.from(text))[0];

test("the hash is cargo-deny's, whatever the line ends", () => {
  for (const text of ["hello\r\nworld", "hello\nworld\n", "hello\r\r\nworld\r"]) expect(hashOf(text)).toBe(0x06f83030);
  expect(hashOf("hello\nworld\n\n")).not.toBe(0x06f83030);
});

test("a file in another encoding has the hash of the clean file", () => {
  const text = "by\nZoë\n";
  const utf16 = Buffer.from(`\uFEFF${text}`, "utf16le");
  for (const content of [
    Buffer.from(`\uFEFF${text}`),
    Buffer.from(text, "latin1"),
    utf16,
    Buffer.from(utf16).swap16(),
  ]) {
    expect(licenseHashes(content)).toContain(hashOf(text));
  }
});

test("a hash that cargo-deny took of the lines before a stray byte still holds", () => {
  expect(licenseHashes(Buffer.from("hello\nworld\nZoë\nmore\n", "latin1"))).toContain(0x06f83030);
});
