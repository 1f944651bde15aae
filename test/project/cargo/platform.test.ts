import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { evaluateCfg, tryParseCfg, tryParsePlatform } from "../../../src/project/cargo/platform.ts";
import { requireKnownTriple, rustcPlatform } from "../../../src/project/cargo/rustc-platform.ts";

const LINUX = "x86_64-unknown-linux-gnu";

test.each([
  ["cfg(unix)", true],
  ["cfg(windows)", false],
  ['cfg(all(target_os = "linux", target_pointer_width = "64",))', true],
  ['cfg(any(target_env = "musl", target_endian = "big"))', false],
  ['cfg(target_abi = "")', true],
  ['cfg(target_feature = "sse2")', true],
  ["cfg(not(loom))", true],
  ["cfg(all())", true],
  ["cfg(any())", false],
  ["cfg(true)", true],
  ["cfg(false)", false],
  [LINUX, true],
  ["x86_64-unknown-linux-musl", false],
])("on Linux, %s is %s", (table, expected) => {
  expect(rustcPlatform(LINUX, [[]])(table)).toBe(expected);
});

test("compiler flags set and clear values", () => {
  const applies = rustcPlatform(LINUX, [
    ["--cfg", "loom", '--cfg=backend="soft"', "-Ctarget-feature=+avx2,-fxsr", "-C", "panic=abort"],
  ]);
  const tables = [
    "loom",
    'backend = "soft"',
    'target_feature = "avx2"',
    'not(target_feature = "fxsr")',
    'not(panic = "unwind")',
  ];
  expect(tables.filter((table) => !applies(`cfg(${table})`))).toEqual([]);
});

test("a triple that the table lacks is pieced together, and nonsense is refused", () => {
  const applies = rustcPlatform("aarch64-acme-linux-musl", [[]]);
  expect(applies('cfg(all(unix, target_arch = "aarch64", target_env = "musl", target_vendor = "acme"))')).toBe(true);
  expect(applies("cfg(windows)")).toBe(false);
  expect(() => requireKnownTriple("toaster")).toThrow("'toaster' is not a known target");
});

test.each([
  "cfg()",
  "cfg(a b)",
  "cfg(not())",
  "cfg(not(a, b))",
  "cfg(a = b)",
  "cfg(all(a)",
  "cfg(a) or b",
  `cfg(${"not(".repeat(9999)}a${")".repeat(10_000)}`,
])("malformed table %# is refused", (text) => expect(tryParsePlatform(text)).toBeUndefined());

describe("properties", () => {
  const settings = { seed: 11, numRuns: 1000 };
  const { expression } = fc.letrec<{ expression: { text: string; holds: boolean } }>((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(
        { text: "on", holds: true },
        { text: " off ", holds: false },
        { text: 'on = "a, b)"', holds: true },
      ),
      tie("expression").map(({ text, holds }) => ({ text: `not(${text})`, holds: !holds })),
      fc.tuple(fc.boolean(), fc.array(tie("expression"), { maxLength: 3 })).map(([isAll, operands]) => ({
        text: `${isAll ? "all" : "any"} (${operands.map(({ text }) => text)})`,
        holds: isAll ? operands.every(({ holds }) => holds) : operands.some(({ holds }) => holds),
      })),
    ),
  }));

  test("an expression has the value that it was built to have", () => {
    const evaluates = ({ text, holds }) => evaluateCfg(tryParseCfg(text), ({ key }) => key === "on") === holds;
    fc.assert(fc.property(expression, evaluates), settings);
  });

  test("token soup parses only when its brackets and quotes are paired", () => {
    const soup = fc.array(fc.constantFrom("all", "not", "a", "(", ")", ",", "=", '"x"', '"', " ", "é"), {
      maxLength: 8,
    });
    const isSound = (tokens: string[]) => {
      const bare = tokens.join("").replace(/"[^"]*"/g, "");
      return (
        !tryParseCfg(tokens.join("")) || (bare.split("(").length === bare.split(")").length && !bare.includes('"'))
      );
    };
    fc.assert(fc.property(soup, isSound), { ...settings, numRuns: 20_000 });
  });
});
