import { rmSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { advisoriesAffecting } from "../../../../src/evidence/advisories/database.ts";
import { RustSecDatabase } from "../../../../src/evidence/advisories/rustsec/database.ts";
import { advisoryText, databaseFiles } from "../../../support/advisories.ts";
import { environmentFor } from "../../../support/environment.ts";
import { git, makeRepository } from "../../../support/git-server.ts";
import { projectAt } from "../../../support/project.ts";
import { type Files, scratch, writeFiles } from "../../../support/scratch.ts";

const MANY = databaseFiles(
  Array.from({ length: 110 }, (_, index) => ({ package: `other${index}`, id: `OTHER-${index}` })),
);
const about = (id: string, patched = "2.0.0") => advisoryText({ package: "leaky", id, patched: [`>=${patched}`] });

function databaseAt(directory: string, variables = {}) {
  const environment = environmentFor(projectAt(directory), variables);
  const open = (trustsLayout = true) => new RustSecDatabase(environment, directory, trustsLayout);
  const ids = (trustsLayout = true) =>
    advisoriesAffecting([open(trustsLayout)], [{ name: "leaky", version: "1.0.0" }]).map(({ advisory }) => advisory.id);
  return { open, ids, directory, logs: environment.logs };
}

const databaseOf = (files: Files, variables = {}) => databaseAt(scratch(files), variables);

test.each([{}, { DENY_NO_CACHE: "1" }])("a new, changed or removed advisory is seen at once, with %j", (variables) => {
  const { ids, directory } = databaseOf(MANY, variables);
  const path = join(directory, "crates/leaky/A-1.md");
  expect(ids()).toEqual([]);
  writeFiles(directory, { "crates/leaky/A-1.md": about("A-1", "1.0.0") });
  expect(ids()).toEqual([]);
  const { atime, mtime } = statSync(path);
  writeFiles(directory, { "crates/leaky/A-1.md": about("A-1", "1.0.1"), "crates/leaky/A-2.md": about("A-2") });
  utimesSync(path, atime, mtime);
  expect([ids(), ids()]).toEqual([
    ["A-1", "A-2"],
    ["A-1", "A-2"],
  ]);
  rmSync(path);
  expect(ids()).toEqual(["A-2"]);
});

describe("the layout", () => {
  const strays = { "crates/A-1.md": about("A-1"), "crates/zz/deep/any.md": about("A-2"), "crates/README.txt": "" };

  test("does not matter in a small database, or in one that is not trusted", () => {
    expect(databaseOf(strays).ids()).toEqual(["A-1", "A-2"]);
    expect(databaseOf({ ...MANY, ...strays }).ids(false)).toEqual(["A-1", "A-2"]);
  });

  test("spares a large database the folders of other crates", () => {
    const { ids } = databaseOf({ ...MANY, "crates/zz/A-1.md": "broken" });
    expect(ids()).toEqual([]);
    expect(() => ids(false)).toThrow("A-1.md");
  });
});

test("drafts, hidden files and advisories about Rust itself never match, and only the last are counted", () => {
  const { open, ids } = databaseOf({
    ...MANY,
    "crates/leaky/RUSTSEC-0000-0000.md": about("RUSTSEC-0000-0000"),
    "crates/leaky/._A-1.md": "\0",
    "rust/leaky/A-1.md": about("A-1"),
  });
  expect([ids(), open().count(), open().has("A-1")]).toEqual([[], 112, false]);
});

test("a repeated id warns and hides neither advisory", () => {
  const { ids, logs } = databaseOf({ "crates/leaky/a.md": about("A-1", "1.0.0"), "crates/leaky/b.md": about("A-1") });
  expect(ids()).toEqual(["A-1"]);
  expect(logs.join()).toContain("same id");
});

test("ids and the count follow the folders, not only git's index", () => {
  const { open, directory } = databaseAt(makeRepository(MANY).directory);
  writeFiles(directory, { "crates/leaky/A-1.md": about("A-1") });
  git(directory, "rm", "-rq", "crates/other8");
  expect(["OTHER-7", "A-1", "OTHER-8", "OTHER-999"].map((id) => open().has(id))).toEqual([true, true, false, false]);
  expect(open().count()).toBe(111);
});

test.each([
  [{ "README.md": "" }, "has no `crates` folder"],
  [{ "crates/leaky/notes.txt": "" }, "holds no advisories"],
])("%j is no database", (files, message) => {
  expect(databaseOf(files).open).toThrow(message);
});

test.skipIf(process.platform === "win32")("an advisory behind a broken link is not passed over", () => {
  const { ids, directory } = databaseOf({ "crates/leaky/A-1.md": about("A-1") });
  symlinkSync("gone.md", join(directory, "crates/leaky/A-2.md"));
  expect(ids).toThrow("A-2.md");
});
