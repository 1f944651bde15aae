import { describe, expect, it } from "vitest";
import { parseToml } from "../../../../src/base/toml/parse.ts";
import { advisoryProject } from "../../../support/advisories.ts";
import { linesOf, policyOf } from "../../../support/policy-edits.ts";
import { makeProject, type ProjectSpec } from "../../../support/project.ts";

const parsed = (text: string) => parseToml({ path: "", text });

describe("a key with a successor", () => {
  it.each([
    ['bans.skip = ["a@<=1.2", { crate = "b@=1.0.0" }]', 'bans.skip = ["a:<=1.2", { crate = "b:=1.0.0" }]'],
    ['sources.allow-git = ["git@git.example:a/b"]', 'sources.allow-git = ["ssh://git@git.example/a/b"]'],
    ['bans.multiple_versions = "deny"', 'bans.multiple-versions = "deny"'],
    ['advisories.db-url = "https://db.example/a"', 'advisories.db-urls = ["https://db.example/a"]'],
    [
      '[bans]\nworkspace-duplicates = "deny"',
      'bans.workspace-dependencies = { duplicates = "deny", unused = "allow" }',
    ],
    [
      '[bans]\nunused-workspace-dependencies = "warn"',
      'bans.workspace-dependencies = { duplicates = "warn", unused = "warn" }',
    ],
    [
      '[bans]\nunused-workspace-dependencies = "deny"\nworkspace-duplicates = "allow"',
      'bans.workspace-dependencies = { duplicates = "allow", unused = "deny" }',
    ],
    [
      '[bans]\nallow-build-scripts = ["a@>1"]',
      'bans.build = { allow-build-scripts = ["a:>1"], executables = "allow" }',
    ],
    [
      '[advisories]\nnotice = "warn"\nunmaintained = "warn"\nunsound = "allow"',
      '[advisories]\nunmaintained = "all"\nunsound = "none"\nlevels = { notice = "warn", unmaintained = "warn" }',
    ],
    [
      '[advisories]\nversion = 2\nnotice = "warn"\nunsound = "allow"\nseverity-threshold = "high"',
      '[advisories]\nversion = 2\nunsound = "all"',
    ],
    ['[licenses]\nversion = 2\ndefault = "allow"', "[licenses]\nversion = 2"],
  ])("is rewritten: %s", async (policy, expected) => {
    const { migrate, check } = policyOf(makeProject({ policy }), {}, { checks: ["sources"] });
    const { text, kept } = await migrate();
    expect([parsed(text), kept]).toEqual([parsed(expected), []]);
    expect((await check(text)).diagnostics.filter((each) => !each.check)).toEqual([]);
  });

  it.each([
    'advisories.vulnerability = "warn"',
    'advisories = { severity-threshold = "low", cvss-threshold = "high" }',
    'advisories.severity-threshold = "grave"',
    'bans = { allow-build-scripts = ["a"], build = {} }',
    'licenses = { allow = ["MIT"], deny = ["MIT"] }',
    'licenses.copyleft = "maybe"',
  ])("is left for a person: %s", async (policy) => {
    const { text, kept } = await policyOf(makeProject({ policy })).migrate();
    expect([text, kept[0]?.reason]).toEqual([policy, expect.stringContaining("left for you: ")]);
  });

  it("is not guessed", async () => {
    const policy = 'bans = { skip = ["a@<<1"], wildcard = "deny" }';
    expect((await policyOf(makeProject({ policy })).migrate()).text).toBe(policy);
  });

  it.each([
    ["warn", "warning"],
    ["deny", "error"],
  ])("keeps the level %s of an informational advisory", async (level, severity) => {
    const kinds = ["notice", "unmaintained", "unsound"];
    const advisories = kinds.map((informational, index) => ({
      id: `RUSTSEC-2020-000${index}`,
      package: "old",
      informational,
    }));
    const policy = `[advisories]\n${kinds.map((kind) => `${kind} = "${level}"\n`).join("")}`;
    const project = advisoryProject(advisories, {
      root: { dependencies: { old: "1" } },
      crates: [{ name: "old" }],
      policy,
    });
    const { migrate, check } = policyOf(project, {}, { checks: ["advisories"] });
    const { diagnostics } = await check((await migrate()).text);
    expect(diagnostics.map((each) => [each.code, each.severity])).toEqual(kinds.map((kind) => [kind, severity]));
  });
});

describe("keys that allowed licenses by the class", () => {
  const using = (...licenses: (string | null)[]): ProjectSpec => ({
    root: { dependencies: Object.fromEntries(licenses.map((_, index) => [`c${index}`, "1"])) },
    crates: licenses.map((license, index) => ({ name: `c${index}`, license })),
  });
  const migrate = (keys: string, spec: ProjectSpec) =>
    policyOf(makeProject({ ...spec, policy: `[licenses]\nallow = ["MIT"]\n${keys}\n` })).migrate();

  // Both bodies approve of ISC, only the OSI of 0BSD, only the FSF of WTFPL, and neither of Beerware.
  const MANY = using("ISC", "0BSD", "WTFPL", "Beerware", "GPL-3.0-only", "MIT OR MPL-2.0");

  it.each([
    ["either", "deny", "", ["0BSD", "ISC", "WTFPL"]],
    ["both", "deny", "", ["ISC"]],
    ["osi", "deny", 'deny = ["ISC"]', ["0BSD"]],
    ["fsf", "deny", "", ["ISC", "WTFPL"]],
    ["osi-only", "deny", 'default = "allow"', ["0BSD", "Beerware", "WTFPL"]],
    ["fsf-only", "deny", "", ["WTFPL"]],
    ["neither", "allow", "", ["GPL-3.0-only", "MPL-2.0"]],
    ["neither", "warn", "", ["GPL-3.0-only"]],
    ["neither", "allow", 'deny = ["GPL-3.0"]', ["MPL-2.0"]],
    ["neither", "deny", 'unlicensed = "warn"', []],
  ])("become those in use: %s, copyleft %s %s", async (approval, copyleft, more, added) => {
    const { text } = await migrate(`allow-osi-fsf-free = "${approval}"\ncopyleft = "${copyleft}"\n${more}`, MANY);
    expect(parsed(text)).toEqual({ licenses: { allow: ["MIT", ...added] } });
  });

  it("count every member and feature, and say what each became", async () => {
    const { changed } = await migrate('allow-osi-fsf-free = "osi"\ndeny = []', {
      root: { dependencies: { extra: { version: "1", optional: true } } },
      members: [{ name: "other", license: "ISC" }],
      crates: [{ name: "extra", license: "Zlib" }],
    });
    expect(linesOf(changed)).toEqual([
      expect.stringContaining('licenses.allow-osi-fsf-free: rewritten as "ISC", "Zlib" in licenses.allow'),
      "licenses.deny: removed, since no crate in use depends on it",
    ]);
  });

  it.each<[string, string, ProjectSpec]>([
    ["c0@1.0.0 has no license", 'unlicensed = "allow"', using(null)],
    ["only since `copyleft` is not written", 'default = "deny"', using("MPL-2.0")],
    ["licenses in use are not known", 'copyleft = "allow"\ndeny = ["GPL-3.0"]', { files: { "x/Cargo.toml": "[" } }],
  ])("stay together if %s", async (reason, keys, spec) => {
    const { text, changed, kept } = await migrate(keys, spec);
    expect([text, changed]).toEqual([`[licenses]\nallow = ["MIT"]\n${keys}\n`, []]);
    expect(kept[0]?.reason).toContain(reason);
  });
});
