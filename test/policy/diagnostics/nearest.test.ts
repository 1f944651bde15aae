import { expect, it } from "vitest";
import { nearest } from "../../../src/policy/diagnostics/nearest.ts";

it.each([
  ["multiple_Versions", "multiple-versions"],
  ["skiptree", "skip-tree"],
  ["skp", "skip"],
  ["dney", "deny"],
  ["x", undefined],
  ["highlight", undefined],
])("takes %s for %s", (word, expected) => {
  expect(nearest(word, ["deny", "skip", "skip-tree", "multiple-versions"])).toBe(expected);
});
