import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { describe, expect, test } from "vitest";
import { advisoriesSection, expandPath } from "../../../src/checks/advisories/config.ts";
import { Problems } from "../../../src/policy/config/problems.ts";
import { settingsIn } from "../../../src/policy/config/setting.ts";
import { leakyProject } from "../../support/advisories.ts";
import { environmentFor } from "../../support/environment.ts";
import { deny } from "../../support/run.ts";

function read(text: string) {
  const problems = new Problems();
  const config = advisoriesSection.read(settingsIn({ path: "deny.toml", text }), problems);
  return { config, problems: problems.diagnostics };
}

test("a string in `ignore` is an id only if capitals come before its first dash", () => {
  const { config } = read('ignore = ["RUSTSEC-2020-0001", "GHSA-ab-cd", "serde-json", "Inflector@1", { id = "x" }]');
  expect(config?.ignore.advisories.map(({ id }) => id)).toEqual(["RUSTSEC-2020-0001", "GHSA-ab-cd", "x"]);
  expect(config?.ignore.yanked.map(({ spec }) => spec.name)).toEqual(["serde-json", "Inflector"]);
});

test("repeats warn and are dropped", () => {
  const { config, problems } = read(
    'ignore = ["A-1", { id = "A-1" }, "a", "a"]\ndb-urls = ["https://a.test/x", "https://A.test/x"]',
  );
  expect(problems.map(({ severity }) => severity)).toEqual(["warning", "warning", "warning"]);
  expect([config?.ignore.advisories.length, config?.ignore.yanked.length, config?.dbUrls.length]).toEqual([1, 1, 1]);
});

test.each([
  ['vulnerability = "deny"', "delete this key"],
  ['notice = "warn"', 'levels.notice = "warn"'],
  ['vulnerability = "warn"', "--warn vulnerability"],
  ['severity-threshold = "Medium"', 'cvss-threshold = "medium"'],
  ['unmaintained = "warn"', 'unmaintained = "all"'],
  ['unsound = "allow"', 'unsound = "none"'],
  ['ignore-expiry = "2027-02-29"', "a day that exists"],
  ['ignore-expiry = "P"', "P90D"],
  ["cvss-threshold = 11", "from 0 to 10"],
  ['db-path = "$/x"', "$NAME"],
])("%s is an error that says what to write", (text, remedy) => {
  expect(read(text).problems).toMatchObject([{ severity: "error", remedy: expect.stringContaining(remedy) }]);
});

test("`deny fix` migrates the retired keys", async () => {
  const project = leakyProject([], 'vulnerability = "deny"\nunmaintained = "warn"\nseverity-threshold = "Low"\n');
  await deny(project, ["--frozen", "fix", "advisories"]);
  expect(readFileSync(join(project.directory, "deny.toml"), "utf8")).toBe(
    '[advisories]\nunmaintained = "all"\ncvss-threshold = "low"\nlevels.unmaintained = "warn"\n',
  );
});

describe("db-path", () => {
  const environment = {
    ...environmentFor({ directory: resolve("/work"), env: { SET: "$SET", EMPTY: "" } }),
    home: resolve("/home"),
  };
  const expand = (value: string) =>
    expandPath({ value, place: { file: { path: "deny.toml", text: "" }, keyPath: [] } }, environment);
  const braced = (inner: string) => `$\{${inner}}`;

  test.each([
    ["~/dbs", "/home/dbs"],
    ["a/~", "/work/a/~"],
    ["$CARGO_HOME/dbs", "/home/.cargo/dbs"],
    [`${braced("SET")}x/$SET`, "/work/$SETx/$SET"],
    [braced("UNSET:-a/$SET"), "/work/a/$SET"],
    [`a${braced("EMPTY:-b")}`, "/work/a"],
  ])("%s is %s", (template, path) => {
    expect(expand(template)).toBe(resolve(path));
  });

  test("is refused with an unset variable", () => {
    expect(() => expand("$UNSET/dbs")).toThrow("UNSET, which is not set");
  });
});
