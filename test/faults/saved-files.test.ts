import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { projectAt, projectFiles } from "../support/project.ts";
import { check } from "../support/run.ts";
import { type Files, scratch } from "../support/scratch.ts";

const FILES = projectFiles({
  root: { dependencies: { lamp: "1", wire: "1" }, package: { description: "Café" } },
  crates: [
    { name: "lamp", dependencies: { wire: "1" } },
    { name: "wire", license: "GPL-3.0-only" },
  ],
  policy: '# Réglé\n[licenses]\nallow = ["MIT"]\n[bans]\ndeny = ["lamp"]\n',
});
const EDITED = ["Cargo.toml", "Cargo.lock", "deny.toml", ".cargo/config.toml"];

const run = (directory: string) => check(projectAt(directory), ["bans", "licenses"]);
const changing = (paths: string[], change: (text: string) => Files[string]) =>
  scratch({ ...FILES, ...Object.fromEntries(paths.map((path) => [path, change(`${FILES[path]}`)])) });

async function expectUsualResult(directory: string) {
  expect(await run(directory)).toMatchObject({
    status: 6,
    findings: ["error banned lamp@1.0.0", "error rejected wire@1.0.0"],
  });
}

test.each([
  ["a byte order mark and CRLF", (text: string) => `\uFEFF${text.replaceAll("\n", "\r\n")}`],
  [
    "UTF-16, as PowerShell writes it",
    (text: string) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  ],
  ["a legacy code page", (text: string) => Buffer.from(text, "latin1")],
])("files with %s give the usual result", (_, change) => expectUsualResult(changing(EDITED, change)));

test.skipIf(process.platform === "win32")("so do spaces, accents and links in their paths", async () => {
  const folder = "mes projets/été #1 100%";
  const moved = Object.entries(FILES).map(([path, content]) => [
    EDITED.slice(1, 3).includes(path) ? path : `${folder}/${path}`,
    content,
  ]);
  const top = scratch(Object.fromEntries(moved));
  for (const path of EDITED.slice(1, 3)) symlinkSync(join(top, path), join(top, folder, path));
  symlinkSync(folder, join(top, "link"));
  await expectUsualResult(join(top, "link"));
});

test.each([
  ["Cargo.lock", /conflict/, (text: string) => text.replace("[[package]]", "<<<<<<< HEAD\n=======\n>>>>>>> other\n$&")],
  ["deny.toml", /curly|typographic/, (text: string) => text.replace('"MIT"', "“MIT”")],
  ["Cargo.lock", /cut short/, (text: string) => text.slice(0, text.lastIndexOf("[[package]]"))],
  ["Cargo.lock", /cut short|ends/, (text: string) => text.slice(0, -20)],
  ["Cargo.lock", /versions 1 to 4/, (text: string) => text.replace("version = 4", "version = 9")],
  ["Cargo.toml", /Cargo\.lock/, (text: string) => text.replace('wire = "1"', 'wire = "2"')],
])("a spoilt %s is named, with the cause %s", async (path, cause, change) => {
  const { status, stderr } = await run(changing([path], change));
  expect([status, stderr, stderr]).toEqual([64, expect.stringContaining(path), expect.stringMatching(cause)]);
});
