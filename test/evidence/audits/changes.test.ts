import { diffArrays } from "diff";
import fc from "fast-check";
import { expect, test } from "vitest";
import { changesBetween, diffstatOf } from "../../../src/evidence/audits/review/changes.ts";
import { countUnchanged } from "../../../src/evidence/audits/review/lines.ts";
import { asPublished } from "../../../src/evidence/audits/review/sources.ts";

const snapshot = (files: Record<string, string>) =>
  new Map(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]));
const lines = (count: number) => Array.from({ length: count }, (_, index) => `line ${index}\n`).join("");

test.each([
  ["an edit", { a: "1\n2\n3\n" }, { a: "1\nx\ny\n3\n" }, [2, 1, 1]],
  ["other line ends", { a: "1\n2\n" }, { a: "1\r\n2" }, [0, 0, 0]],
  ["an added and a removed file", { a: "1\n" }, { b: "2\n3\n" }, [2, 1, 2]],
  ["a moved file", { a: lines(9) }, { b: lines(9) }, [0, 0, 1]],
  ["a moved and edited file", { a: lines(9) }, { b: lines(10) }, [1, 0, 1]],
  ["a binary file", { a: "\0a\n" }, { a: "\0b\n" }, [0, 0, 1]],
])("the size of %s", (_, before, after, [insertions, deletions, filesChanged]) => {
  expect(diffstatOf(changesBetween(snapshot(before), snapshot(after)))).toEqual({
    insertions,
    deletions,
    filesChanged,
  });
});

test("as many lines count as unchanged as a shortest diff keeps", () => {
  const text = fc.array(fc.constantFrom(..."abcde"), { maxLength: 30 });
  const agrees = fc.property(text, text, (before, after) => {
    const kept = diffArrays(before, after).filter(({ added, removed }) => !added && !removed);
    expect(countUnchanged(before, after)).toBe(kept.flatMap(({ value }) => value).length);
  });
  fc.assert(agrees, { seed: 9, numRuns: 500 });
});

test("a file too different to diff exactly still counts as mostly changed", () => {
  const before = lines(4000).split("\n");
  expect(countUnchanged(before, before.toReversed())).toBeLessThan(before.length / 3);
});

test.each([
  ['exclude = ["/ci", "build.rs"]', ["Cargo.toml", "build.rs", "src/lib.rs", "notes.md", "Cargo.toml.orig"]],
  ['include = ["src/**"]', ["build.rs", "src/lib.rs", "Cargo.toml.orig"]],
])("a commit with %s is compared by what it would publish", (rule, expected) => {
  const others = ["build.rs", "src/lib.rs", "notes.md", "ci/run", "inner/Cargo.toml", "inner/lib.rs"];
  const files = snapshot({
    "Cargo.toml": `[package]\n${rule}`,
    ...Object.fromEntries(others.map((path) => [path, ""])),
  });
  expect([...asPublished(files).keys()]).toEqual(expected);
});
