import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { changeOf, trackedFiles } from "../../../src/base/git/tracked-files.ts";
import { git, makeRepository } from "../../support/git-server.ts";
import { dice, seeds } from "../../support/random.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

const FILES = { "a.md": "one\n", [`deep/${"x".repeat(200)}.md`]: "two\n", "deep/ü.md": "", "z.md": "three\n" };

test.each([
  ["sha1", "--index-version=2"],
  ["sha1", "--skip-worktree a.md"],
  ["sha1", "--index-version=4"],
  ["sha256", "--index-version=4"],
])("lists what git lists, with %s and %s", (format, change) => {
  const directory = scratch(FILES);
  git(directory, "init", "-q", `--object-format=${format}`);
  expect(trackedFiles(directory)).toBeUndefined();
  git(directory, "add", "-A");
  git(directory, "update-index", ...change.split(" "));
  const lines = trackedFiles(directory)?.map(({ id, path }) => `100644 ${id()} 0\t${path}`);
  expect(lines).toEqual(git(directory, "-c", "core.quotepath=false", "ls-files", "-s").split("\n"));
});

test("a change of line ends is no change", () => {
  const { directory } = makeRepository(FILES);
  writeFiles(directory, { "a.md": "one\r\n", "z.md": "thr" });
  const changes = trackedFiles(directory)?.map((file) => changeOf(directory, file));
  expect(changes).toEqual([undefined, undefined, undefined, "changed"]);
});

test.each([2, 4])("an index of version %d that is cut or garbled is read or refused", (version) => {
  const { directory, git } = makeRepository(FILES);
  git("update-index", `--index-version=${version}`);
  const path = join(directory, ".git/index");
  const whole = readFileSync(path);
  const read = (bytes: Buffer) => {
    writeFileSync(path, bytes);
    try {
      return trackedFiles(directory)?.length;
    } catch (error) {
      return error.name;
    }
  };
  for (const random of seeds(100).map(dice)) {
    const at = random.upTo(whole.length) - 1;
    expect([4, "Failure"]).toContain(read(whole.subarray(0, at)));
    expect([0, 1, 2, 3, 4, "Failure"]).toContain(read(Buffer.from(whole).fill(random.upTo(255), at, at + 1)));
  }
});
