import { expect, it } from "vitest";
import { glob, loadGlobCompiler } from "../../../src/policy/config/glob.ts";
import { Problems } from "../../../src/policy/config/problems.ts";
import { defaultSetting } from "../../../src/policy/config/setting.ts";

const compile = await loadGlobCompiler();

it.each([
  ["*.sh", ["a.sh", "ci/a.sh", ".sh", ".hidden/a.sh"], ["a.SH", "a.shx", "ash"]],
  ["ci/*", ["ci/a", "ci/a/b", "ci/.a"], ["ci", "x/ci/a"]],
  ["ci/**", ["ci/a", "ci/a/b"], ["ci"]],
  ["**/run", ["run", "a/b/run"], ["prerun"]],
  ["a/**/b", ["a/b", "a/x/y/b"], ["ab"]],
  ["a?c", ["abc", "a/c"], ["ac"]],
  ["[!a-c]x", ["dx"], ["bx"]],
  ["[]a]", ["]", "a"], ["b"]],
  ["*.{sh,py}", ["a.sh", "a.py"], ["a.rb"]],
  ["{one}", ["one"], ["{one}"]],
  ["!a", ["!a"], ["b"]],
  ["a(b|c)+", ["a(b|c)+"], ["ab"]],
  ["*(a)", ["x(a)"], ["aa"]],
  ["./a", ["./a"], ["a"]],
  ["\\*\\d", ["*d"], ["a1"]],
  ["", [], ["a"]],
])("matches %j as globset does", (pattern, matching, others) => {
  expect([...matching, ...others].filter(compile(pattern))).toEqual(matching);
});

it.each(["[a", "[]", "[!]", "{a,b", "a}", "a\\", "[z-a]"])("refuses %j", (pattern) => {
  const problems = new Problems();
  expect(glob.read(defaultSetting(pattern), problems)).toBeUndefined();
  expect(problems.diagnostics[0].message).toContain("is not a glob");
});

it.each(["z-a", "[a-]", "[-a]", "[!-a]", "[{]", "\\{", "{a,{b,c}}"])("accepts %j", (pattern) => {
  expect(glob.read(defaultSetting(pattern), new Problems())).toBe(pattern);
});
