import { utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { lastFetchedAt } from "../../../src/base/git/clone-state.ts";
import { makeRepository } from "../../support/git-server.ts";
import { filesBelow } from "../../support/machine.ts";
import { writeFiles } from "../../support/scratch.ts";

test("git status does not make a copy of a clone look fresh, but a later fetch does", () => {
  const { directory, first, git } = makeRepository({ "a.md": "Text" });
  const log = `${first} ${first} A <a@b> 1000000000 +0000\tclone\n`;
  writeFiles(directory, { ".git/logs/HEAD": log, ".git/FETCH_HEAD": "" });
  const copiedAt = new Date(Date.now() - 3_600_000);
  for (const path of filesBelow(directory)) utimesSync(path, copiedAt, copiedAt);
  git("status");
  expect(lastFetchedAt(directory)).toBe(1_000_000_000_000);
  const fetchedAt = new Date(copiedAt.getTime() + 1_800_000);
  utimesSync(join(directory, ".git/FETCH_HEAD"), fetchedAt, fetchedAt);
  expect(lastFetchedAt(directory)).toBeCloseTo(fetchedAt.getTime(), -1);
});
