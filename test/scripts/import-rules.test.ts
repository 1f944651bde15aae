import { expect, test } from "vitest";
import { importFaults } from "../../scripts/import-rules.js";

test.each([
  ["checks/bans/check.ts", 'import { a } from "../licenses/check.ts";'],
  ["checks/bans/check.ts", 'const { a } = await import("../../report/json.ts");'],
  ["project/cargo/manifest.ts", 'import type { Crate } from "../graph/crate.ts";'],
  ["project/graph/crate.ts", 'import "../../../test/support/run.ts";'],
  ["utils/misc.ts", ""],
])("%s breaks the rules with: %s", (path, text) => {
  expect(importFaults(path, text)).toHaveLength(1);
});

test.each([
  ["checks/bans/check.ts", 'import { a } from "./rules/deny.ts";'],
  ["checks/bans/check.ts", 'import type { Check } from "../check.ts";'],
  ["cli/main.ts", 'import { Command } from "commander"; import("../report/json.ts");'],
])("%s keeps the rules with: %s", (path, text) => {
  expect(importFaults(path, text)).toEqual([]);
});
