import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { HOUSE_RULES, textOf } from "../../support/license-texts.ts";
import { makeProject } from "../../support/project.ts";
import { check } from "../../support/run.ts";
import { type Files, writeFiles } from "../../support/scratch.ts";
import { appWith, checkLicenses } from "./support.ts";

const MIT = textOf("MIT");
const NO_FIELD = "warning no-license-field dep@1.0.0";
const bare = (files: Files, more = {}) => [{ name: "dep", license: null, files, ...more }];

test("a valid field decides, whatever the files say", async () => {
  expect((await checkLicenses([{ name: "dep", files: { LICENSE: textOf("GPL-3.0-only") } }])).findings).toEqual([]);
});

test("a field that is only laxly valid decides too, with a warning", async () => {
  const { status, findings, diagnostics } = await checkLicenses([{ name: "dep", license: "ISC OR mit" }]);
  expect([status, findings]).toEqual([0, ["warning parse-error dep@1.0.0"]]);
  expect(diagnostics[0].labels).toMatchObject([{ span: "mit" }]);
});

test.each([
  [null, ["no-license-field"]],
  ["", ["empty-license-field"]],
  ["ours", ["parse-error"]],
  ["bsd-like", ["parse-error", "parse-error"]],
])("with the field %j the files decide", async (license, codes) => {
  const { status, findings } = await checkLicenses(bare({ "LICENSE.md": MIT }, { license }));
  expect([status, findings]).toEqual([0, codes.map((code) => `warning ${code} dep@1.0.0`)]);
});

test("all recognised files bind", async () => {
  const { diagnostics } = await checkLicenses(bare({ "LICENSE-MIT": MIT, COPYING: textOf("Zlib") }));
  expect(diagnostics.find(({ code }) => code === "rejected")?.message).toContain("Zlib AND MIT");
});

test("a file with another name or in a folder counts only if the manifest names it", async () => {
  const files = { "legal/LICENSE": MIT, LICENCE: MIT, license: MIT };
  const unnamed = await checkLicenses(bare(files));
  expect(unnamed.findings).toEqual([NO_FIELD, "warning unlicensed dep@1.0.0", "error unlicensed dep@1.0.0"]);
  expect((await checkLicenses(bare(files, { package: { "license-file": "legal/LICENSE" } }))).findings).toEqual([
    NO_FIELD,
  ]);
});

test("an unrecognised or missing file only warns if another is recognised", async () => {
  const crates = bare({ LICENSE: MIT, "LICENSE-EXTRA": HOUSE_RULES }, { package: { "license-file": "gone" } });
  const { status, diagnostics } = await checkLicenses(crates);
  expect(status).toBe(0);
  expect(diagnostics.filter(({ code }) => code === "gather-failure").map(({ message }) => message)).toEqual([
    "the license file 'LICENSE-EXTRA' of dep@1.0.0 was not recognised",
    "the license file 'gone' of dep@1.0.0 is missing",
  ]);
});

test("the threshold is applied anew to a score that comes from the cache", async () => {
  const project = appWith(bare({ LICENSE: MIT + HOUSE_RULES }));
  expect((await check(project, ["licenses"])).status).toBe(0);
  writeFiles(project.directory, { "deny.toml": '[licenses]\nallow = ["MIT"]\nconfidence-threshold = 0.99' });
  const { findings } = await check(project, ["licenses"]);
  expect(findings).toEqual(expect.arrayContaining(["warning gather-failure dep@1.0.0", "error unlicensed dep@1.0.0"]));
});

test("the encoding and line ends of a file make no difference", async () => {
  const text = MIT.replace("<copyright holders>", "Zoë").replaceAll("\n", "\r\n");
  const files = {
    "LICENSE-1": `\uFEFF${text}`,
    "LICENSE-2": Buffer.from(text, "latin1"),
    "LICENSE-3": Buffer.from(`\uFEFF${text}`, "utf16le"),
  };
  expect((await checkLicenses(bare(files), 'allow = ["MIT"]\nconfidence-threshold = 1')).findings).toEqual([NO_FIELD]);
});

test.skipIf(process.platform === "win32")(
  "members share the workspace's file, and a change to it is seen at once",
  async () => {
    const project = makeProject({
      members: [
        { name: "heir", license: null, package: { "license-file": { workspace: true } } },
        { name: "linked", license: null },
      ],
      workspace: { package: { "license-file": "LICENSE" } },
      policy: '[licenses]\nallow = ["MIT"]',
      files: { LICENSE: MIT },
    });
    symlinkSync("../LICENSE", join(project.directory, "linked/LICENSE"));
    expect((await check(project, ["licenses"])).status).toBe(0);
    writeFiles(project.directory, { LICENSE: textOf("Zlib") });
    const { findings } = await check(project, ["licenses", "-L", "error"]);
    expect(findings).toEqual(["error rejected heir@1.0.0", "error rejected linked@1.0.0"]);
  },
);

test("a field too large to read stops the run, and the files do not stand in for it", async () => {
  const { status, stderr } = await checkLicenses(bare({ LICENSE: MIT }, { license: `${"ISC AND ".repeat(3000)}MIT` }));
  expect(status).toBe(64);
  expect(stderr).toContain("cannot read the license of dep@1.0.0");
});
