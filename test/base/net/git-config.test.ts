import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { gitSettings, rewriteGitUrl } from "../../../src/base/net/git-config.ts";
import { parseGitConfig } from "../../../src/base/net/git-config-syntax.ts";
import { git } from "../../support/git-server.ts";
import { makeMachine } from "../../support/machine.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

/** Undefined if git refuses the configuration. */
function listedByGit(args: string[], env = process.env) {
  const { status, stdout } = spawnSync("git", [...args, "--list", "-z"], { env, encoding: "utf8" });
  if (status !== 0) return undefined;
  return [...stdout.matchAll(/([^\n\0]*)(?:\n([^\0]*))?\0/g)].map(([, key, value = "true"]) => ({ key, value }));
}

test("any text is read, and as git reads it where git does", () => {
  const path = join(scratch(), "config");
  const value = fc.string({ unit: fc.constantFrom(..."ab =#;[", '" a;"', '\\"', "\\\\", "\\n", "\\\n", '""') });
  const line = fc.oneof(
    fc.constantFrom('[Url "A \\"b\\\\"]', "[a.B] flag", "# c \\", "\t; c", "[x]k=1"),
    value.map((text) => ` Key-1 =${text}`),
  );
  let compared = 0;
  fc.assert(
    fc.property(fc.array(line, { maxLength: 6 }), fc.constantFrom("\n", "\r\n"), (lines, end) => {
      const text = ["[top]", ...lines].join("\n").replaceAll("\n", end);
      writeFileSync(path, text);
      const expected = listedByGit(["config", "--file", path]);
      if (expected && ++compared) expect(parseGitConfig(text)).toEqual(expected);
    }),
    { seed: 1, numRuns: 80 },
  );
  expect(compared).toBeGreaterThan(50);
  const noise = fc.string({ unit: fc.constantFrom(...'[]"\\=#; \na.', "[url "), maxLength: 60, size: "max" });
  fc.assert(
    fc.property(noise, (text) => parseGitConfig(text).every(({ key }) => key !== "")),
    { seed: 1, numRuns: 1000 },
  );
});

const CONDITIONS = [
  ...[
    "~/.cargo/",
    "~/work/",
    "db/",
    "./.cargo/git/*/repo*",
    "~/.cargo/*",
    "~/.CARGO/",
    "/",
    "**/g[h-j]t/**",
    "{db,x}/",
    "~/.cargo",
  ].map((pattern) => `gitdir:${pattern}`),
  "gitdir/i:~/.CARGO/",
  "hasconfig:remote.*.url:https://corp.test/**",
  "hasconfig:remote.*.url:https://corp.test/*",
  "onbranch:topic",
  "unknown:x",
];

test.each([
  {},
  { GIT_CONFIG_NOSYSTEM: "1" },
  { GIT_CONFIG_NOSYSTEM: "false", XDG_CONFIG_HOME: "xdg" },
  { GIT_CONFIG_GLOBAL: "nested/first" },
])("files, includes and variables add up as in git, with %j", (extra) => {
  const machine = makeMachine();
  const from = (name: string) => `[seen]\nin = ${name}\n`;
  const conditional = CONDITIONS.map((condition, index) => `[includeIf "${condition}"]\npath = if-${index}\n`);
  writeFiles(machine.home, {
    system: from("system"),
    ".config/git/config": from("config"),
    "xdg/git/config": from("xdg"),
    ".gitconfig": `[include]\npath = nested/first\npath = absent\n${from("home")}${conditional.join("")}[remote "r"]\nurl = https://corp.test/a/b`,
    "nested/first": `${from("first")}[include]\npath = second\npath = ~/third`,
    "nested/second": from("second"),
    third: from("third"),
    ...Object.fromEntries(CONDITIONS.map((condition, index) => [`if-${index}`, from(condition)])),
  });
  const paths = Object.entries({ GIT_CONFIG_SYSTEM: "system", ...extra }).map(([name, value]) => [
    name,
    name.endsWith("NOSYSTEM") ? value : join(machine.home, value),
  ]);
  const { environment, network } = machine.start({
    ...Object.fromEntries(paths),
    GIT_CONFIG_COUNT: "1",
    GIT_CONFIG_KEY_0: "Seen.In",
    GIT_CONFIG_VALUE_0: "count",
    GIT_CONFIG_PARAMETERS: "'seen.in'='it'\\''s' 'seen.in=a=b'",
  });
  const { gitDirectory } = network.settings();
  git(machine.home, "init", "-q", "--bare", gitDirectory);
  const seen = (settings) => settings.filter(({ key }) => key === "seen.in").map(({ value }) => value);
  const expected = seen(listedByGit(["--git-dir", gitDirectory, "config"], environment.variables));
  expect(expected).toContain("third");
  expect(seen(gitSettings(environment, gitDirectory))).toEqual(expected);
});

test("the files are read once in a run, and the longest insteadOf wins", () => {
  const machine = makeMachine();
  writeFiles(machine.home, { ".gitconfig": '[url "a:"]\ninsteadOf = x:\n[url "b:"]\ninsteadOf = x:y/' });
  const { environment } = machine.start();
  const rewrite = (url: string) => rewriteGitUrl(url, gitSettings(environment, machine.home));
  expect(rewrite("x:y/z")).toBe("b:z");
  writeFiles(machine.home, { ".gitconfig": "" });
  expect(["x:z", "w:z"].map(rewrite)).toEqual(["a:z", "w:z"]);
});

test("a file that includes itself is refused", () => {
  const machine = makeMachine();
  writeFiles(machine.home, { ".gitconfig": "[include]\npath = .gitconfig" });
  expect(() => gitSettings(machine.start().environment, machine.home)).toThrow("the limit of 10 levels");
});
