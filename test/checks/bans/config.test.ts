import { describe, expect, it } from "vitest";
import { bansSection } from "../../../src/checks/bans/config.ts";
import { Problems } from "../../../src/policy/config/problems.ts";
import { settingsIn } from "../../../src/policy/config/setting.ts";

function problemsIn(text: string) {
  const problems = new Problems();
  bansSection.read(settingsIn({ path: "deny.toml", text }), problems);
  return problems.diagnostics.map(({ severity, message }) => `${severity}: ${message}`);
}

describe("the bans section", () => {
  it.each([
    ['deny = ["a"]\nallow = [{ name = "a" }]', "'a' is in both 'deny' and 'allow'"],
    ['deny = ["a@1.0.0"]\nskip = ["a:=1.0.0"]', "is in both 'deny' and 'skip'"],
    ['allow = ["a"]\nskip = ["a"]', "is in both 'allow' and 'skip'"],
    ['deny = [{ crate = "a", wrappers = ["b"], deny-multiple-versions = true }]', "cannot stand beside"],
    ['features = [{ crate = "a", allow = ["x"], deny = ["x"] }]', "both allowed and denied"],
    ['deny = [{ crate = "a", members = [] }]', "would apply to nothing"],
    ['deny = [{ crate = "a", kinds = ["test"] }]', "is not one of"],
    ['build.script-extensions = [".py"]', "is not a file extension"],
    ['build.bypass = [{ crate = "a", allow = [{ path = "/bin/sh" }] }]', "is an absolute path"],
    ['build.bypass = [{ crate = "a", allow-globs = ["[a"] }]', "is not a glob"],
    ['build.bypass = [{ crate = "a", build-script = "abc" }]', "is not a SHA-256"],
    ['std-replacements.rust-version = "stable"', "is not a Rust version"],
  ])("refuses %j", (text, message) => {
    expect(problemsIn(text)).toEqual([expect.stringMatching(new RegExp(`^error: .*${message}`))]);
  });

  it.each([
    'deny = ["a", "a"]',
    'deny = ["a@1"]\nallow = ["a"]',
    'deny = [{ crate = "a", deny-multiple-versions = true, wrappers = [] }]\nskip = ["a"]',
    'deny = [{ crate = "a", members = ["core"] }]\nallow = ["a"]',
    'std-replacements.rust-version = "1.70"',
  ])("accepts %j", (text) => {
    expect(problemsIn(text)).toEqual([]);
  });
});
