import { expect, test } from "vitest";
import { cycleFaults, importFaults, mirrorFaults } from "../../scripts/import-rules.js";

test.each([
  ["checks/bans/check.ts", 'import { a } from "../licenses/check.ts";'],
  ["checks/lazy.ts", 'const a = () => import("../report/json.ts");'],
  ["checks/bans/check.ts", 'const { a } = await import("./rules.ts");'],
  ["project/cargo/manifest.ts", 'import type { Shape } from "../../policy/config/shape.ts";'],
  ["project/graph/crate.ts", 'import "../../../test/support/run.ts";'],
  ["utils/misc.ts", ""],
])("%s breaks the rules with: %s", (path, text) => {
  expect(importFaults(path, text)).toHaveLength(1);
});

test.each([
  ["checks/bans/check.ts", 'import { a } from "./rules/deny.ts";'],
  ["checks/bans/check.ts", 'import type { Check } from "../check.ts";'],
  ["cli/lazy.ts", 'import { Command } from "commander"; import("../report/json.ts");'],
  ["cli/main.ts", 'type Json = typeof import("../report/json.ts");'],
])("%s keeps the rules with: %s", (path, text) => {
  expect(importFaults(path, text)).toEqual([]);
});

test("finds a cycle of types, and one between folders whose files have none", () => {
  const cyclesOf = (sources) => cycleFaults(new Map(Object.entries(sources)));
  const a = { "base/net/a.ts": 'import type { B } from "./b.ts";' };
  expect(cyclesOf(a)).toEqual([]);
  expect(cyclesOf({ ...a, "base/net/b.ts": 'import type { A } from "./a.ts";' })).toEqual([
    "these import each other: base/net/a.ts -> base/net/b.ts -> base/net/a.ts",
  ]);
  expect(cyclesOf({ "base/net/a.ts": 'import "../git/b.ts";', "base/git/c.ts": 'import "../net/d.ts";' })).toEqual([
    "these import each other: base/net -> base/git -> base/net",
  ]);
});

test("a folder of tests must mirror a folder or a module", () => {
  const tests = ["jobs/check/a.test.ts", "jobs/sbom/a.test.ts", "jobs/gone/a.test.ts", "support/run.ts"];
  expect(mirrorFaults(tests, ["jobs/check/check.ts", "jobs/sbom.ts"])).toEqual([
    "test/jobs/gone mirrors nothing in src",
  ]);
});
