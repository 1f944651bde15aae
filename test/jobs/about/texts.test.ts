import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { ACCEPT, APACHE, aboutProject, attribution, mitOf, zlibOf } from "../../support/about.ts";
import { HOUSE_RULES, textOf } from "../../support/license-texts.ts";
import { makeProject } from "../../support/project.ts";

const TWO_IN_ONE = `This crate has two licenses.\n\n${mitOf("Ann")}\n-----\n\n${zlibOf("Bob")}`;
const HEADED_SOURCE = `${mitOf("Cy").replace(/^/gm, "// ")}\npub fn one() {}\n`;
const APACHE_HEADER = `Copyright 2019 Dee\n\n${APACHE.slice(APACHE.lastIndexOf("Licensed under"))}`;
const STANDARD_MIT = `${textOf("MIT")}\n`;

describe("published crates", () => {
  const crates = [
    { name: "plain", license: "Apache-2.0/MIT", files: { "LICENSE-MIT": mitOf("Ann"), "LICENSE-APACHE": APACHE } },
    {
      name: "nested",
      files: { LICENSE: mitOf("Ann"), "third/party/terms.txt": mitOf("Bob"), ".ci/LICENSE": mitOf("CI") },
    },
    { name: "headed", files: { "src/lib.rs": HEADED_SOURCE } },
    { name: "mixed", license: "MIT AND Zlib", files: { COPYING: TWO_IN_ONE } },
    { name: "credits-apart", license: "Zlib", files: { LICENSE: `Copyright 2001 Eve\n\nSee below.\n\n${TWO_IN_ONE}` } },
    { name: "readme", files: { "README.md": `# Usage\n\n${"Call it twice a day. ".repeat(90)}\n\n${mitOf("Fay")}` } },
    { name: "utf16", files: { LICENSE: Buffer.from(`\uFEFF${mitOf("Zoë")}`, "utf16le") } },
    { name: "reuse", files: { "LICENSES/MIT.txt": Buffer.from(`\uFEFF${mitOf("Jo")}`, "utf16le") } },
    { name: "latin1", files: { LICENSE: Buffer.from(mitOf("Zoë"), "latin1") } },
    { name: "variant", files: { LICENSE: textOf("MIT-0") } },
    { name: "sibling", license: "MIT OR MIT-0", files: { LICENSE: textOf("MIT-0") } },
    { name: "gnu", license: "GPL-2.0-only", files: { COPYING: textOf("GPL-2.0-or-later") } },
    { name: "bare" },
    { name: "header-only", license: "Apache-2.0", files: { LICENSE: APACHE_HEADER } },
    {
      name: "noticed",
      license: "Apache-2.0",
      files: {
        LICENSE: APACHE,
        NOTICE: "By Gus",
        "NOTICE.gz": Buffer.from([31, 139, 8, 0, 0, 0]),
        "src/notice.rs": "fn f() {}",
      },
    },
    { name: "unstated", license: null, files: { LICENSE: mitOf("Hal"), "deep/zlib.txt": zlibOf("Ida") } },
    { name: "own-terms", license: "LicenseRef-Own", files: { LICENSE: HOUSE_RULES } },
    { name: "no-terms", license: "LicenseRef-Own" },
    { name: "unknown", license: null, package: { "license-file": "TERMS" }, files: { TERMS: HOUSE_RULES } },
  ];
  const project = aboutProject(crates, ACCEPT.replace("]", ', "GPL-2.0-only", "LicenseRef-Own"]'));
  let result: Awaited<ReturnType<typeof attribution>>;
  beforeAll(async () => {
    result = await attribution(project);
  });

  it.each([
    ["the file of the preferred license", "plain MIT", [mitOf("Ann")]],
    ["no other license", "plain Apache-2.0", undefined],
    ["files of any name in subfolders, but not in hidden ones", "nested MIT", [mitOf("Ann"), mitOf("Bob")]],
    ["a source file that is mostly a license", "headed MIT", [HEADED_SOURCE]],
    ["one of several licenses in a file", "mixed Zlib", [zlibOf("Bob")]],
    ["a whole file whose copyright lines stand apart", "credits-apart Zlib", [crates[4].files.LICENSE]],
    ["a license in the README", "readme MIT", [mitOf("Fay")]],
    ["a file in UTF-16", "utf16 MIT", [mitOf("Zoë")]],
    ["a file in UTF-16 in a LICENSES folder", "reuse MIT", [mitOf("Jo")]],
    ["a file in a legacy encoding", "latin1 MIT", [mitOf("Zoë")]],
    ["a close variant of the stated license", "variant MIT", [textOf("MIT-0")]],
    ["no text of another stated license", "sibling MIT", [STANDARD_MIT]],
    ["the text that GNU ids share", "gnu GPL-2.0-only", [textOf("GPL-2.0-or-later")]],
    ["the standard text if there is no other", "bare MIT", [STANDARD_MIT]],
    ["the standard text, not a header", "header-only Apache-2.0", [APACHE]],
    ["every license found, if none is stated", "unstated Zlib", [zlibOf("Ida")]],
    ["the license file for a LicenseRef", "own-terms LicenseRef-Own", [HOUSE_RULES]],
  ])("takes %s", (_, key, texts) => {
    expect(result.texts[key]).toEqual(texts);
  });

  it("names the crates that fell back, and no other", () => {
    expect(result.stderr).toContain("note: MIT: bare v1.0.0, sibling v1.0.0\n");
    expect(result.stderr).toContain("note: Apache-2.0: header-only v1.0.0\n");
    expect(result.stderr).toContain("found no text of LicenseRef-Own for no-terms v1.0.0");
  });

  it("keeps notices, copyright lines beside a standard text, and terms that it does not know", () => {
    expect(result.data.notices.map(({ crate, path, text }) => [crate.name, path, text])).toEqual([
      ["header-only", "LICENSE", APACHE_HEADER],
      ["noticed", "NOTICE", "By Gus"],
      ["unknown", "TERMS", HOUSE_RULES],
    ]);
  });

  it("warns of a crate with no known license, and fails on it under --fail", async () => {
    expect([result.status, result.stderr]).toEqual([
      0,
      expect.stringContaining("warning: the license of unknown v1.0.0"),
    ]);
    const strict = await attribution(project, ["--frozen", "--fail"]);
    expect(strict).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringContaining("error: the license of unknown"),
    });
  });

  it("gives the same from the cache", async () => {
    expect(await attribution(project)).toEqual(result);
  });
});

it("splits the files of a crate that a workaround names", async () => {
  const LICENSE = `${mitOf("Ann")}\n${APACHE}`;
  const crates = ["ring", "other"].map((name) => ({ name, license: null, files: { LICENSE } }));
  const { texts } = await attribution(aboutProject(crates, `${ACCEPT}workarounds = ["ring"]`));
  expect(texts).toEqual({
    "other Apache-2.0": [LICENSE],
    "ring Apache-2.0": [expect.not.stringContaining("Ann")],
    "ring MIT": [mitOf("Ann")],
  });
});

it("takes a license that consists of two others as one", async () => {
  const files = { LICENSE: `${mitOf("Ann")}\n${textOf("OpenSSL")}\n\n${zlibOf("Bob")}` };
  const config = `${ACCEPT.replace("]", ', "OpenSSL"]')}workarounds = ["ring"]`;
  const { texts } = await attribution(aboutProject([{ name: "ring", license: null, files }], config));
  expect(Object.keys(texts)).toEqual(["ring MIT", "ring OpenSSL", "ring Zlib"]);
});

it("warns when the files decide because the license field cannot be read", async () => {
  const { stderr } = await attribution(
    aboutProject([{ name: "odd", license: "MIT, mostly", files: { LICENSE: mitOf("Ann") } }]),
  );
  expect(stderr).toMatch(/'MIT, mostly', is not an SPDX expression\n.*its files make it MIT\n/);
});

it("refuses a notice past the limit", async () => {
  const ran = await attribution(aboutProject([{ name: "big", files: { NOTICE: "x".repeat(9 << 20) } }]));
  expect(ran).toMatchObject({ status: 1, stderr: expect.stringContaining("larger than the limit of 8 MiB") });
});

it("obeys max-depth and --threshold", async () => {
  const files = { "a/LICENSE": mitOf("Ann"), LICENSE: `${mitOf("Bob")}\nPlease send us a postcard if you like it.` };
  const crates = [{ name: "deep", license: null, files }];
  expect((await attribution(aboutProject(crates, `${ACCEPT}max-depth = 1`))).texts["deep MIT"]).toEqual([
    files.LICENSE,
  ]);
  const strict = await attribution(aboutProject(crates), ["--frozen", "--threshold", "0.99"]);
  expect(strict.texts["deep MIT"]).toEqual([mitOf("Ann")]);
});

describe("local crates", () => {
  it("take the workspace's files when they have none", async () => {
    const files = { "about.toml": ACCEPT, "LICENSE-MIT": mitOf("Top"), NOTICE: "By all of us" };
    const project = makeProject({
      members: [{ name: "bare" }, { name: "own", files: { LICENSE: mitOf("Own") } }],
      files,
    });
    const { texts, data, stderr } = await attribution(project);
    expect([texts, stderr]).toEqual([{ "bare MIT": [mitOf("Top")], "own MIT": [mitOf("Own")] }, ""]);
    expect(data.licenses[1].source_path).toBe(join(project.directory, "LICENSE-MIT"));
    expect(data.notices.map(({ text }) => text)).toEqual(["By all of us"]);
  });

  it("leave out what git ignores and what Cargo built", async () => {
    const files = {
      "about.toml": ACCEPT,
      ".git/HEAD": "",
      ".gitignore": "/scratch\n*.txt\n",
      "scratch/LICENSE": mitOf("Ignored"),
      "docs/.gitignore": "!kept.txt",
      "docs/kept.txt": mitOf("Kept"),
      "docs/dropped.txt": mitOf("Dropped"),
      "target/CACHEDIR.TAG": "",
      "target/doc/LICENSE": mitOf("Built"),
    };
    expect((await attribution(makeProject({ files }))).texts).toEqual({ "app MIT": [mitOf("Kept")] });
  });

  it.skipIf(process.platform === "win32")("follow links, but not in circles", async () => {
    const files = { "about.toml": ACCEPT, "legal/terms": mitOf("Linked") };
    const project = makeProject({ members: [{ name: "one" }], files });
    for (const [name, target] of Object.entries({ docs: "../legal", loop: "..", broken: "absent" })) {
      symlinkSync(target, join(project.directory, "one", name));
    }
    expect((await attribution(project)).texts).toEqual({ "one MIT": [mitOf("Linked")] });
  });
});
