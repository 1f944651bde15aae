import { createPatch, structuredPatch } from "diff";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { applyHunks, PatchedTree } from "../../../src/checks/sources/overrides/patched-tree.ts";
import { sources, spansOf } from "../../support/bans.ts";

const lines = (text: string) => [...text].map((letter) => `${letter}\n`).join("");
const diff = (before: string, after: string, path = "a/src/lib.rs") =>
  createPatch(path, lines(before), lines(after), "", "", { context: 2 });

describe("patch files", () => {
  const files = { "first.patch": diff("abcde", "abXde"), "second.patch": diff("abXde", "abYde") };
  const hash = { name: "hash", files: { "src/lib.rs": lines("abcde") } };
  const run = (entry: object, level = "deny") =>
    sources(
      {
        root: { dependencies: { hash: "1" } },
        outside: [hash],
        crates: [{ ...hash }],
        tables: { patch: { "crates-io": { hash: entry } } },
        files,
      },
      `broken-patch-file = "${level}"`,
    );

  it("pass when they apply in order to the locked crate", async () => {
    const ran = await run({ version: "=1.0.0", patches: ["first.patch", "second.patch"] });
    expect([ran.status, ran.findings]).toEqual([0, []]);
  });

  it("fail in another order, at the hunk", async () => {
    const ran = await run({ version: "=1.0.0", patches: ["second.patch", "first.patch"] });
    expect(ran.findings).toEqual(["error broken-patch-file hash@1.0.0"]);
    expect(spansOf(ran, "broken-patch-file")).toEqual([["second.patch", "@@ -1,5 +1,5 @@"]]);
  });

  it("are reported when missing, on request", async () => {
    const entry = { path: "hash", patchfiles: ["first.patch", "gone.patch"] };
    expect(spansOf(await run(entry), "broken-patch-file")).toEqual([["gone.patch"]]);
    expect((await run(entry, "allow")).findings).toEqual([]);
  });
});

describe("applying a diff", () => {
  const apply = (content: string, ...diffs: string[]) => {
    const tree = new PatchedTree((path) => (path === "src/lib.rs" ? lines(content) : undefined));
    return diffs.map((text) => tree.apply(text)?.reason);
  };
  const create = "--- /dev/null\n+++ b/new.rs\n@@ -0,0 +1 @@\n+a\n";
  const remove = "--- a/src/lib.rs\n+++ /dev/null\n@@ -1 +0,0 @@\n-a\n";
  const rename = "diff --git a/src/lib.rs b/new.rs\nsimilarity index 100%\nrename from src/lib.rs\nrename to new.rs\n";

  it.each([
    ["a hunk that has moved", "123abcde", [diff("abcde", "abXde")]],
    ["paths without a prefix", "abcde", [diff("abcde", "abXde", "src/lib.rs")]],
    ["a change to a file that an earlier diff made", "", [create, diff("a", "b", "a/new.rs")]],
    ["a change to a renamed file", "a", [rename, diff("a", "b", "a/new.rs")]],
    ["a mail around the diff", "abcde", [`Subject: fix\n\nText.\n---\n${diff("abcde", "abXde")}-- \n2.40.0\n`]],
  ])("accepts %s", (_, content, diffs) => {
    expect(apply(content, ...diffs)).toEqual(diffs.map(() => undefined));
  });

  it.each([
    ["Zbcde", [diff("abcde", "abXde")], "a hunk does not match src/lib.rs"],
    ["0abc", [diff("abc", "Xbc")], "a hunk does not match src/lib.rs"],
    ["abcd", [diff("abc", "abX")], "a hunk does not match src/lib.rs"],
    ["abXde", [diff("abcde", "abXde")], "src/lib.rs already has the change"],
    ["a", [remove, diff("a", "b")], "src/lib.rs does not exist"],
    ["ab", [remove], "it deletes src/lib.rs, which has other lines too"],
    ["", [create, create], "it creates new.rs, which exists"],
    ["", [diff("a", "b", "a/../other.rs")], "../other.rs lies outside the crate"],
    ["", ["just words\n"], "it holds no unified diff"],
    ["a", ["--- a/src/lib.rs\n+++ b/src/lib.rs\n@@ -1,3 +1,3 @@\n-a\n"], "it is not a valid unified diff (line 3)"],
  ])("on %j rejects case %#", (content, diffs, reason) => {
    expect(apply(content, ...diffs).at(-1)).toBe(reason);
  });
});

describe("hunks", () => {
  const hunksOf = (before: string, after: string, context = 1) =>
    structuredPatch("f", "f", before, after, "", "", { context }).hunks;

  it("turn any text into the one they were made from it for", () => {
    const text = fc.string({ unit: fc.constantFrom("a\n", "b\n", "c\r\n", "\n", "d"), maxLength: 30, size: "max" });
    const property = fc.property(text, text, fc.nat(3), (before, after, context) => {
      expect(applyHunks(before, hunksOf(before, after, context))).toBe(after);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  it.each([
    ["a\n", "a\nb\n", "a"],
    ["a\n\n", "a\nb\n\n", "a\n"],
    ["a\nb\n", "a\nc\n", "a\r\nb\r\n"],
  ])("from %j to %j do not fit %j", (before, after, other) => {
    const hunks = hunksOf(before, after);
    expect(applyHunks(other, hunks)).toBe(hunks[0]);
  });
});
