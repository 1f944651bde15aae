import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { saveFile } from "../../../src/base/files/save-file.ts";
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
