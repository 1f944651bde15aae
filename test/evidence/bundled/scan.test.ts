import { describe, expect, test } from "vitest";
import { scanCrate } from "../../../src/evidence/bundled/scan.ts";
import { expressionOf } from "../../../src/evidence/bundled/terms.ts";
import type { Package } from "../../../src/project/cargo/package.ts";
import { crateFiles } from "../../support/crate-files.ts";
import { fontWith, OPEN_FONT } from "../../support/fonts.ts";
import { textOf } from "../../support/license-texts.ts";
import { dice, seeds } from "../../support/random.ts";
import type { Files } from "../../support/scratch.ts";

const [MIT, BSD, ZLIB, GPL, APACHE] = ["MIT", "BSD-3-Clause", "Zlib", "GPL-2.0-only", "Apache-2.0"].map(textOf);
const tag = (license: string) => `// SPDX-License-Identifier: ${license}\n`;
const comment = (text: string) => `/*\n${text.replace(/^/gm, " * ")}\n */\n`;
const script = (body: string) => ({ "build.rs": `fn main() {\n${body}\n}\n` });
const COMPILE = script('cc::Build::new().file("vendor/a.c").compile("a");');
const FILLER = "const A: u8 = 0;\n".repeat(1000);
const GPL_NOTICE =
  "This program is free software; you can redistribute it and/or modify it under the terms of the GNU General Public\n" +
  "License as published by the Free Software Foundation; either version 2 of the License, or (at your option) any\n" +
  "later version.";

function scan(files: Files, license = "MIT", kind = "registry") {
  return scanCrate(crateFiles({ "src/lib.rs": "", ...files }), { source: { kind } } as Package, license);
}

/** A crate from git is searched without the shortcut for those from a registry, and must give the same. */
function found(files: Files, license?: string) {
  const bundle = scan(files, license);
  expect(scan(files, license, "git")).toEqual(bundle);
  expect(bundle.unread).toEqual([]);
  return bundle.works.map(({ license, path }) => `${license} in ${path}`);
}

describe("what ships", () => {
  test.each<[string, Files, string, string]>([
    ["a module", { "src/lib.rs": "mod a;", "src/a.rs": tag("MPL-2.0") }, "src/a.rs", "it is compiled with src/lib.rs"],
    [
      "a module named like a side folder",
      { "src/lib.rs": "mod tools;", "src/tools/mod.rs": tag("MPL-2.0") },
      "src/tools/mod.rs",
      "it is compiled with src/lib.rs",
    ],
    [
      "a module that a macro names",
      { "src/lib.rs": "macro_rules! m { ($n:ident) => { mod $n; } }", "src/a.rs": tag("MPL-2.0") },
      "src/a.rs",
      "not all modules of src/lib.rs can be told",
    ],
    [
      "embedded data, even among tests",
      { "src/lib.rs": '\nconst A: &str = include_str!("../tests/a.js");', "tests/a.js": tag("MPL-2.0") },
      "tests/a.js",
      "src/lib.rs:2 embeds it",
    ],
    [
      "a macro's input",
      { "src/lib.rs": 'generate!("./spec/a.xml");', "spec/a.xml": "<!-- SPDX-License-Identifier: MPL-2.0 -->" },
      "spec/a.xml",
      "src/lib.rs:1 names it",
    ],
    [
      "an embedded folder",
      { "src/lib.rs": '#[folder = "web"] struct A;', "web/a.js": tag("MPL-2.0") },
      "web/a.js",
      "src/lib.rs:1 names the folder 'web'",
    ],
    [
      "a path that a macro completes",
      {
        "src/lib.rs": 'macro_rules! m { ($n:expr) => { include_str!(concat!("../data/", $n)) } }',
        "data/a.js": tag("MPL-2.0"),
      },
      "data/a.js",
      "src/lib.rs:1 names the folder 'data'",
    ],
    ["a C file", { ...COMPILE, "vendor/a.c": tag("MPL-2.0") }, "vendor/a.c", "build.rs:2 names it"],
    [
      "a joined path",
      { ...script('root.join("v").join("src");'), "v/src/a.c": tag("MPL-2.0") },
      "v/src/a.c",
      "build.rs:2 names the folder 'v/src'",
    ],
    [
      "a formatted path",
      { ...script('format!("{dir}/a.c");'), "v/a.c": tag("MPL-2.0") },
      "v/a.c",
      "build.rs:2 names it",
    ],
    [
      "a header that C includes",
      { ...COMPILE, "vendor/a.c": '#include "../stb/b.h"', "stb/b.h": tag("MPL-2.0") },
      "stb/b.h",
      "vendor/a.c includes it",
    ],
    [
      "what CMake builds",
      { ...script('cmake::build(".");'), "CMakeLists.txt": "", "v/a.c": tag("MPL-2.0") },
      "v/a.c",
      "build.rs runs the build that CMakeLists.txt describes",
    ],
    [
      "sources for another's script",
      { "src/lib.rs": 'fn dir() { Path::new(env!("CARGO_MANIFEST_DIR")).join("v") }', "v/a.c": tag("MPL-2.0") },
      "v/a.c",
      "src/lib.rs:1 names the folder 'v'",
    ],
  ])("%s", (_, files, file, reason) => {
    expect(found(files)).toEqual([`MPL-2.0 in ${file}`]);
    expect(scan(files).works[0]).toMatchObject({ file, reason });
  });

  test.each<[string, Files]>([
    ["a file that is no module", { "src/old.rs": tag("MPL-2.0") }],
    ["a test module", { "src/lib.rs": "#[cfg(test)] mod a;", "src/a.rs": tag("MPL-2.0") }],
    ["tests and examples", { "tests/LICENSE": GPL, "tests/a.rs": "", "examples/a.rs": tag("MPL-2.0") }],
    ["a font for the documentation", { "docs/a.woff2": fontWith(OPEN_FONT, "woff2") }],
    [
      "included documentation",
      { "src/lib.rs": '#![doc = include_str!("../guide/a.txt")]', "guide/a.txt": "", "guide/LICENSE": GPL },
    ],
    ["a dependency's program", { "src/main.rs": tag("MPL-2.0") }],
    ["the build script itself", { "build.rs": tag("MPL-2.0") }],
    ["a string that is only printed", { ...script('println!("cargo:rerun-if-changed=v");'), "v/a.c": tag("MPL-2.0") }],
    ["a path that is opened at run time", { "src/lib.rs": 'fn f() { open("v/a.c") }', "v/a.c": tag("MPL-2.0") }],
    [
      "a C project's tools",
      {
        ...script('cmake::build("v");'),
        "v/a.c": "",
        "v/tests/a.c": tag("MPL-2.0"),
        "v/gen.pl": `# ${GPL_NOTICE}`,
        "v/perl/LICENSE": GPL,
        "v/perl/A.pm": "",
      },
    ],
    [
      "a folder beside those that are picked",
      {
        ...script('let v = Path::new("v"); v.join("src/core");'),
        "v/src/core/a.c": "",
        "v/lib/getopt.c": comment(GPL_NOTICE),
      },
    ],
    [
      "license texts as data",
      {
        "src/lib.rs": 'mod a; const A: &str = include_str!("licenses/GPL-2.0");',
        "src/a.rs": "",
        "src/licenses/GPL-2.0": GPL,
      },
    ],
    [
      "a license to write into new projects",
      {
        "src/lib.rs": 'include_str!("../t/LICENSE"); include_str!("../t/main.tpl");',
        "t/LICENSE": GPL,
        "t/main.tpl": "",
      },
    ],
  ])("not %s", (_, files) => expect(found(files)).toEqual([]));

  test.each<[string, Files]>([
    ["src/install.rs", { "src/lib.rs": "mod install;" }],
    ["vendor/news.c", script('cc::Build::new().file("vendor/news.c");')],
    ["shader-tools/a.c", script('cmake::build("shader-tools");')],
    ["tools/lib.rs", { "Cargo.toml": '[package]\nname = "a"\n[lib]\npath = "tools/lib.rs"' }],
    [".vendor/a.c", script('cc::Build::new().file(".vendor/a.c");')],
    ["vendor/a.c", { ...COMPILE, "vendor/Cargo.toml": "" }],
  ])("%s ships, whatever its name or its neighbours suggest", (path, files) => {
    expect(found({ ...files, [path]: tag("MPL-2.0") })).toEqual([`MPL-2.0 in ${path}`]);
  });

  test("a script that lists its sources builds no others", () => {
    const units = Array.from({ length: 20 }, (_, number) => `vendor/${number}.c`);
    const files = { ...Object.fromEntries(units.map((path) => [path, ""])), "vendor/viewer.c": tag("MPL-2.0") };
    const naming = (...paths: string[]) => ({ ...files, ...script(`build(${JSON.stringify(["vendor", ...paths])});`) });
    expect(found(naming(...units))).toEqual([]);
    expect(found(naming(...units, "viewer"))).toEqual(["MPL-2.0 in vendor/viewer.c"]);
    expect(found(naming(units[0]))).toEqual(["MPL-2.0 in vendor/viewer.c"]);
  });

  test("a repository's crate may build what lies beside it", () => {
    const files = { ...script('cmake::build("../native");'), "../native/COPYING": GPL };
    expect(scan(files, "MIT", "git").works).toMatchObject([{ license: "GPL-2.0-only", path: "../native/COPYING" }]);
  });
});

describe("headers", () => {
  test.each([
    [tag("GPL-2.0+ WITH Linux-syscall-note"), "GPL-2.0-or-later WITH Linux-syscall-note"],
    ["/* SPDX-License-Identifier: GPL-2.0 or bsd-2-clause */", "GPL-2.0-only OR BSD-2-Clause"],
    [tag("Acme Terms"), "LicenseRef-unknown"],
    [comment(GPL_NOTICE), "GPL-2.0-or-later"],
    [comment("Released under the terms of version 3 of the GNU Affero General Public License."), "AGPL-3.0-only"],
    [comment("Distributed under the GNU Lesser General Public License, version 2.1."), "LGPL-2.1-only"],
    [comment("This Source Code Form is subject to the terms of the Mozilla Public\nLicense, v. 2.0."), "MPL-2.0"],
    [`#ifndef A\n#define A\n${comment(ZLIB)}`, "Zlib"],
    [comment(ZLIB).replaceAll("\n", "\r\n"), "Zlib"],
    [Buffer.from(`\uFEFF${comment(ZLIB)}`, "utf16le"), "Zlib"],
    [
      comment(`${BSD}\nAlternatively, this file may be distributed under the GNU General Public License version 2.`),
      "BSD-3-Clause OR GPL-2.0-only",
    ],
    [comment(`The rest of the project is licensed under the GPL version 2.\n\n${BSD}`), "BSD-3-Clause"],
    [`${comment(MIT)}int a;\n${comment(GPL_NOTICE)}`, "MIT AND GPL-2.0-or-later"],
    [comment("Use of this code is governed by a BSD-style license."), "BSD-3-Clause"],
    ["// Released under GPLv3.", "GPL-3.0-only"],
    ["/** @license AGPL-3.0-or-later */", "AGPL-3.0-or-later"],
    ["// You may pass it under the GNU GPL version 2.", "GPL-2.0-only"],
    ["// Licensed under the EUPL, Version 1.2.", "EUPL-1.2"],
    [comment(`${GPL_NOTICE} It may not be relicensed.`), "GPL-2.0-or-later"],
    [comment("Once licensed under the MIT license, and relicensed under the GPL version 3."), "GPL-3.0-only"],
    [
      comment(`Parts are licensed under the MIT license, in source or binary.\n${GPL_NOTICE}`),
      "MIT AND GPL-2.0-or-later",
    ],
    [comment(`${MIT}\n${GPL_NOTICE.replace("(at your option)", "at your option,")}`), "MIT AND GPL-2.0-or-later"],
    [`${tag("MIT")}int a;\n${comment(GPL_NOTICE)}`, "MIT AND GPL-2.0-or-later"],
    [`${comment(MIT)}${FILLER}${comment(GPL_NOTICE)}`, "MIT AND GPL-2.0-or-later"],
    [`${FILLER}${tag("MPL-2.0")}${FILLER}`, "MPL-2.0"],
  ])("case %# is found", (source, license) => {
    expect(found({ ...COMPILE, "vendor/a.c": source })).toEqual([`${license} in vendor/a.c`]);
  });

  test.each([
    tag("MIT OR GPL-2.0-only"),
    comment(MIT),
    comment("Licensed under the Apache License, Version 2.0 or the MIT license, at your option."),
    comment("Originally licensed under the MPL 2.0, and relicensed by its authors."),
    "/// Works like a tool that is distributed under the GPL version 3.\nfn f() {}",
    `//! \`\`\`\n//! ${tag("GPL-2.0-only")}//! \`\`\``,
    'const TAG: &str = "SPDX-License-Identifier: GPL-2.0-only";',
    tag("{{license}}"),
    comment("Once licensed under the GPL version 2, and relicensed from the GPL to MIT."),
    `${tag("MIT OR GPL-2.0-or-later")}\n${comment(GPL_NOTICE)}`,
    `${FILLER}// GNU ld needs this, as its GPL sources show.\n${tag("MIT OR GPL-2.0-only")}`,
  ])("%# adds nothing", (source) => expect(found({ "src/lib.rs": source })).toEqual([]));

  test("a GNU license with an exception does not cover the bare one", () => {
    const declared = "GPL-2.0-only WITH Classpath-exception-2.0";
    expect(found({ "src/lib.rs": tag("GPL-2.0-only") }, declared)).toEqual(["GPL-2.0-only in src/lib.rs"]);
    expect(found({ "src/lib.rs": tag(declared) }, declared)).toEqual([]);
  });

  test("a tag takes away a side of the crate's choice", () => {
    expect(found({ "src/lib.rs": tag("GPL-3.0-only") }, "MIT OR GPL-3.0-only")).toEqual(["GPL-3.0-only in src/lib.rs"]);
    expect(found({ "src/lib.rs": tag("GPL-3.0-only") }, "MIT AND GPL-3.0-only")).toEqual([]);
  });
});

describe("license files", () => {
  const vendored = (files: Files) => found({ ...COMPILE, "vendor/a.c": "", ...files });

  test.each<[Files, string]>([
    [{ "vendor/LICENSE": ZLIB }, "Zlib in vendor/LICENSE"],
    [{ "vendor/COPYING": GPL, "vendor/LICENSE": BSD }, "BSD-3-Clause OR GPL-2.0-only in vendor/LICENSE"],
    [{ "vendor/LICENSE": BSD, "vendor/LICENSE_parser": ZLIB }, "BSD-3-Clause AND Zlib in vendor/LICENSE"],
    [
      { "vendor/COPYING": textOf("GPL-3.0-only"), "vendor/COPYING.LESSER": textOf("LGPL-2.1-only") },
      "LGPL-2.1-only in vendor/COPYING.LESSER",
    ],
    [{ "vendor/LICENSE": `${BSD}\n\nThe parser:\n\n${ZLIB}` }, "BSD-3-Clause AND Zlib in vendor/LICENSE"],
    [{ "vendor/LICENSE": `This is dual-licensed.\n\n${BSD}\n\n${ZLIB}` }, "BSD-3-Clause OR Zlib in vendor/LICENSE"],
    [{ "vendor/COPYING": GPL, "vendor/a.c": comment(GPL_NOTICE) }, "GPL-2.0-or-later in vendor/COPYING"],
    [{ "vendor/LICENSE": "You may not use this in a commercial product." }, "LicenseRef-unknown in vendor/LICENSE"],
    [
      { "vendor/COPYRIGHT": "Individual files may have other owners.", "vendor/LICENSE": ZLIB },
      "Zlib in vendor/LICENSE",
    ],
    [
      { "vendor/COPYING.LESSER": textOf("LGPL-3.0-only").split(/GNU GENERAL PUBLIC LICENSE/)[0] },
      "LGPL-3.0-only in vendor/COPYING.LESSER",
    ],
    [{ "vendor/LICENSE": `${APACHE}\n\n${ZLIB}` }, "Apache-2.0 AND Zlib in vendor/LICENSE"],
    [
      {
        "vendor/COPYING": `You have unlimited permission to link the compiled version.\n\n${GPL}`,
        "vendor/a.c": comment("Distributed under the GNU GPL v2 with a Linking Exception."),
      },
      "GPL-2.0-only WITH GCC-exception-2.0 in vendor/COPYING",
    ],
    [{ LICENSE: GPL }, "GPL-2.0-only in LICENSE"],
    [{ LICENSE: MIT, "LICENSE.vendor": GPL }, "GPL-2.0-only in LICENSE.vendor"],
  ])("case %# is found", (files, expected) => expect(vendored(files)).toEqual([expected]));

  test.each<Files>([
    { LICENSE: MIT, COPYING: GPL },
    { "LICENSE-MIT": MIT, "LICENSE-THIRD-PARTY": GPL },
    { "vendor/LICENSE-MIT": MIT, "vendor/LICENSE-APACHE": APACHE },
    { "vendor/COPYING": "The library is in the public domain. The scripts are not.", "vendor/COPYING.GPLv2": GPL },
    { "vendor/COPYING": GPL, "vendor/a.c": tag("MIT") },
    { "vendor/viewer-license.txt": GPL, "vendor/viewer.c": "" },
    { "vendor/LICENSE": "../LICENSE-MIT" },
    { "vendor/LICENSE": MIT, "vendor/LICENSE-BUILDTOOLS": GPL },
  ])("%# adds nothing", (files) => expect(vendored(files)).toEqual([]));
});

describe("fonts", () => {
  const embedding = (font: Buffer | string, name = "a.ttf") => ({
    "src/lib.rs": `include_bytes!("${name}");`,
    [`src/${name}`]: font,
  });

  test("state their own terms, whatever their name", () => {
    expect(found(embedding(fontWith(OPEN_FONT), "a.bin"))).toEqual(["OFL-1.1 in src/a.bin"]);
    expect(scan(embedding(fontWith(OPEN_FONT))).works[0].copyrights).toEqual([OPEN_FONT[0]]);
    expect(found(embedding(fontWith({ 13: "For use on one computer." })))).toEqual(["LicenseRef-unknown in src/a.ttf"]);
    expect(found(embedding(fontWith(OPEN_FONT)), "MIT AND OFL-1.1")).toEqual([]);
  });

  test("that cannot be read are never clean, unless they do not ship", () => {
    const damaged = fontWith(OPEN_FONT).subarray(0, 40);
    expect(scan(embedding(damaged)).unread).toEqual([{ path: "src/a.ttf", reason: "the font is damaged" }]);
    expect(found({ "tests/a.ttf": damaged })).toEqual([]);
  });
});

test("a license file past the limit is not read, and says so", () => {
  const { unread } = scan({ ...COMPILE, "vendor/a.c": "", "vendor/LICENSE": "a ".repeat(600_000) });
  expect(unread).toEqual([{ path: "vendor/LICENSE", reason: "it is larger than the limit of 1 MiB" }]);
});

test("an archive that the build script unpacks is not read, and says so", () => {
  const { unread } = scan({ ...script('unpack(format!("{name}.tar.gz"));'), "native.tar.gz": "" });
  expect(unread.map(({ path }) => path)).toEqual(["native.tar.gz"]);
});

test("any mix of notices gives valid expressions, and the shortcut loses none", () => {
  const pieces = [
    "/*",
    "*/",
    "//",
    "#",
    "<!--",
    "-->",
    "\n",
    "\r",
    "(",
    " or ",
    " AND ",
    "WITH",
    "SPDX-License-Identifier: ",
    "MIT",
    "GPL",
    "-2.0",
    "+",
    "licensed under ",
    "version 9",
    "Apache 2",
    "CC BY-SA 7.0",
    "BSD license",
    "\0",
    "é",
    GPL_NOTICE,
  ];
  for (const seed of seeds(150)) {
    const random = dice(seed);
    const text = () => Array.from({ length: random.upTo(25) }, () => random.pick(pieces)).join("");
    const names = random.some(
      ["vendor/a.c", "vendor/LICENSE", "vendor/a-license.txt", "tests/b.c", "v/c.h", "COPYING"],
      0.6,
    );
    const files = {
      ...script(`"${random.pick(["vendor", "tests/b.c", "v/c.h"])}";`),
      ...Object.fromEntries(names.map((name) => [name, `// ${text()}`])),
    };
    const bundle = scan(files);
    expect(scan(files, "MIT", "git"), `seed ${seed}`).toEqual(bundle);
    for (const { license } of bundle.works) expect(expressionOf(license).terms).not.toEqual([]);
  }
});
