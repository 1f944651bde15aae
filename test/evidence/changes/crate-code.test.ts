import { expect, it } from "vitest";
import { gainedSignals, keyOf } from "../../../src/evidence/changes/code-facts.ts";
import { CRATE_CODE, LIBRARY_CODE, runsAtBuildTime } from "../../../src/evidence/changes/crate-code.ts";
import { isBuildTimeCodeChanged, sourceChange } from "../../../src/evidence/changes/source-change.ts";
import { surveyCrate } from "../../../src/evidence/changes/survey.ts";
import { elfFile, machOFile, peFile, universalFile } from "../../support/binaries.ts";
import { crateFiles } from "../../support/crate-files.ts";
import type { Files } from "../../support/scratch.ts";

const survey = (files: Files, manifest = "") => surveyCrate(crateFiles(files, manifest));
const FILES = { "build.rs": "", "x/a.rs": "", "x/b.rs": "", "src/lib.rs": "" };

it.each([
  ["", ["build.rs"]],
  ["build = true", ["build.rs"]],
  ["build = false", []],
  ["build = './x\\a.rs'", ["x/a.rs"]],
  ['build = ["x/a.rs", "x/b.rs"]', ["x/a.rs", "x/b.rs"]],
  ["[lib]\nproc-macro = true", ["build.rs", "src/lib.rs"]],
  ['build = false\n[lib]\nproc_macro = true\npath = "x/a.rs"', ["x/a.rs"]],
  ['build = false\n[lib]\ncrate-type = ["proc-macro"]', ["src/lib.rs"]],
])("finds the build-time code of %j", (manifest, files) => {
  const code = survey(FILES, manifest);
  expect(code.buildTime).toEqual({ files, signals: [], unread: [] });
  expect(runsAtBuildTime(code)).toBe(files.length > 0);
});

it("finds a build script that only a system that ignores case would run", () => {
  expect(survey({ "Build.RS": "" }).buildTime.files).toEqual(["Build.RS"]);
});

it("does not take a missing build script for a clean one", () => {
  expect(survey({}, 'build = "gone.rs"').buildTime.unread).toMatchObject([{ cause: "missing", path: "gone.rs" }]);
});

it("refuses more build scripts than the limit", () => {
  expect(() => survey({}, `build = [${'"a.rs",'.repeat(17)}]`)).toThrow("more than the limit of 16");
});

it("finds executables by content alone", () => {
  const empty = Buffer.of();
  const { executables } = survey({
    "a.txt": elfFile(empty),
    ".hidden/b": peFile(empty),
    "c.rs": universalFile(machOFile(empty), machOFile(empty)),
    d: Buffer.from("cafebabf00000002".padEnd(64, "0"), "hex"),
    "e.exe": "MZ is the code of Mozambique\n",
    "F.class": Buffer.from("cafebabe00000034".padEnd(64, "0"), "hex"),
  });
  expect(executables.map(({ path, format }) => `${path} ${format}`)).toEqual([
    "a.txt elf",
    ".hidden/b pe",
    "c.rs mach",
    "d mach",
  ]);
});

it("tells the size of a change from the summaries", () => {
  const before = survey({ moved: "m\n", edited: "1\n", same: "1\n2", gone: "g\ng\n", "Cargo.lock": "1" });
  const after = survey({ there: "m\n", edited: "1\n2\n3\n", same: "1\n2", new: "n\n", "Cargo.lock": "2" });
  expect(sourceChange(before, after)).toEqual({ added: 1, removed: 1, edited: 1, lines: 5, totalLines: 10 });
  expect(sourceChange(after, after)).toMatchObject({ added: 0, removed: 0, edited: 0, lines: 0 });
  expect(sourceChange(undefined, after)).toMatchObject({ added: 5, lines: 10 });
});

it("compares the build-time code of two versions", () => {
  const old = { "build.rs": "mod a;\n", "a.rs": "ureq::get(a);\n", "src/lib.rs": "" };
  const current = { ...old, "a.rs": 'Command::new("curl");\nureq::get(a);\n', "src/lib.rs": "// edited" };
  expect(isBuildTimeCodeChanged(survey(old), survey({ ...old, "src/lib.rs": "// edited" }))).toBe(false);
  expect(isBuildTimeCodeChanged(survey(old), survey(current))).toBe(true);
  expect(gainedSignals(survey(old).buildTime, survey(current).buildTime).map(keyOf)).toEqual(["downloader curl"]);
});

it("gives results that the cache can keep", () => {
  const files = crateFiles({ "build.rs": "mod a; ureq::get(a);", "src/lib.rs": "ureq::get(a);" });
  for (const reader of [CRATE_CODE, LIBRARY_CODE]) {
    const result = reader.read(files);
    expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
    expect((result.buildTime ?? result).signals.map(keyOf)).toEqual(["network ureq"]);
  }
});
