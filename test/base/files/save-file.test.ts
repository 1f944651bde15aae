import {
  chmodSync,
  linkSync,
  lstatSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { decodeText, encodeLike } from "../../../src/base/files/decode.ts";
import { StagedWrite } from "../../../src/base/files/replacement.ts";
import { saveChanges, saveFile } from "../../../src/base/files/save-file.ts";
import { scratch } from "../../support/scratch.ts";

test.skipIf(process.platform === "win32")("saving keeps a link and the permissions, and leaves nothing behind", () => {
  const directory = scratch({ real: "old" });
  const [real, link] = [join(directory, "real"), join(directory, "link")];
  chmodSync(real, 0o660);
  symlinkSync("real", link);
  saveFile(link, "new");
  expect([readFileSync(real, "utf8"), statSync(real).mode & 0o777]).toEqual(["new", 0o660]);
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
  expect(readdirSync(directory)).toEqual(["link", "real"]);
});

test("saving makes missing directories, and names a path that cannot be written", () => {
  const directory = scratch({ file: "" });
  saveFile(join(directory, "a", "b"), "new");
  expect(readFileSync(join(directory, "a", "b"), "utf8")).toBe("new");
  expect(() => saveFile(join(directory, "file", "b"), "")).toThrow(`cannot write ${join(directory, "file", "b")}`);
});

const contentsOf = (directory: string) =>
  Object.fromEntries(readdirSync(directory).map((name) => [name, readFileSync(join(directory, name), "utf8")]));

test("every hard link to a file sees the new content", () => {
  const directory = scratch({ one: "a longer text" });
  linkSync(join(directory, "one"), join(directory, "two"));
  saveFile(join(directory, "one"), "new");
  expect(contentsOf(directory)).toEqual({ one: "new", two: "new" });
});

test.skipIf(process.platform === "win32")("a dangling link leads an output on, and stops a new file", () => {
  const directory = scratch();
  const path = join(directory, "link");
  symlinkSync("real", path);
  expect(() => saveChanges([{ path, before: undefined, after: "new" }])).toThrow("is a link");
  saveFile(path, "new");
  expect([lstatSync(path).isSymbolicLink(), contentsOf(directory)]).toEqual([true, { link: "new", real: "new" }]);
});

const ENCODINGS: Record<string, (text: string) => Buffer> = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark": (text) => Buffer.from(`\uFEFF${text}`),
  "UTF-8 with a stray byte": (text) => Buffer.concat([Buffer.from([0x23, 0xe9]), Buffer.from(text)]),
  "UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "UTF-16 without a mark": (text) => Buffer.from(text, "utf16le"),
  "big-endian UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  "Windows-1252": (text) => Buffer.from(text.replaceAll("€", "\x80"), "latin1"),
};

test.each(Object.keys(ENCODINGS))("an edit keeps %s and Windows line ends", (name) => {
  const path = join(scratch(), "file");
  const original = ENCODINGS[name]("# café\r\nold = 1\r\n");
  writeFileSync(path, original);
  const before = decodeText(original);
  saveChanges([{ path, before, after: before.replace("old = 1", "new = 2\n# €") }]);
  expect(readFileSync(path)).toEqual(ENCODINGS[name]("# café\r\nnew = 2\r\n# €\r\n"));
});

test("any 8-bit file is encoded back to the bytes that it was decoded from", () => {
  const piece = fc.constantFrom("61", "0a", "0d0a", "e9", "80", "81", "c3a9", "efbfbd", "efbbbf", "f09f9880", "f09f");
  const property = fc.property(fc.array(piece), (pieces) => {
    const bytes = Buffer.from(pieces.join(""), "hex");
    expect(encodeLike(bytes, decodeText(bytes))).toEqual(bytes);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("text that the encoding cannot hold is refused", () => {
  const path = join(scratch(), "file");
  writeFileSync(path, "# café", "latin1");
  expect(() => saveChanges([{ path, before: "# café", after: "# 李" }])).toThrow("cannot hold");
  expect(readFileSync(path, "latin1")).toBe("# café");
});

const changesIn = (directory: string) =>
  Object.entries({ a: "a", new: undefined, b: "b" }).map(([name, before]) => ({
    path: join(directory, name),
    before,
    after: "ours",
  }));

test.each([{ a: "a", b: "theirs" }, { a: "a" }, { a: "a", b: "b", new: "theirs" }])(
  "nothing is written once another program has made the files %j",
  (files) => {
    const directory = scratch(files);
    expect(() => saveChanges(changesIn(directory))).toThrow("another program changed");
    expect(contentsOf(directory)).toEqual(files);
  },
);

test.each(["prepare", "commit"] as const)("if the last file fails to %s, all stay as they were", (step) => {
  const directory = scratch({ a: "a", b: "b" });
  const real = StagedWrite.prototype[step];
  const spy = vi.spyOn(StagedWrite.prototype, step).mockImplementation(function (...args) {
    if (spy.mock.calls.length === 3) throw Object.assign(new Error("disk full"), { code: "ENOSPC" });
    real.apply(this, args);
  });
  expect(() => saveChanges(changesIn(directory))).toThrow("disk full");
  spy.mockRestore();
  expect(contentsOf(directory)).toEqual({ a: "a", b: "b" });
});
