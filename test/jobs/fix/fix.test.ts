import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { applyPatch } from "diff";
import { describe, expect, it } from "vitest";
import { advisoryProject, leakyProject } from "../../support/advisories.ts";
import { makeProject, type ProjectSpec, type TestProject } from "../../support/project.ts";
import { deny } from "../../support/run.ts";

const read = ({ directory }: TestProject, name = "deny.toml") => readFileSync(join(directory, name), "utf8");
const fix = (project: TestProject, ...args: string[]) => deny(project, ["--offline", "fix", ...args]);

const STALE = `# Our policy.
exclude-dev = true # tests are not shipped

[advisories]
vulnerability = "deny"
severity-threshold = "Medium" # agreed in March
ignore = [
    # Long gone.
    { id = "RUSTSEC-2019-9999", reason = "old" },
]

[licenses]
unlicensed = "deny"
allow = ["ISC", "MIT"] # ask before adding

[[licenses.exceptions]]
crate = "gone"
allow = ["Zlib"]

[bans]
skip = ["gone@1.0.0"]

[sources]
allow-git = ["https://git.example/gone"]
`;

const TIDY = `# Our policy.

[advisories]
cvss-threshold = "medium" # agreed in March
ignore = [
]

[licenses]
allow = ["MIT"] # ask before adding
exceptions = []

[bans]
skip = []

[sources]
allow-git = []

[graph]
exclude-dev = true # tests are not shipped
`;

describe.concurrent("tidying", () => {
  it("migrates keys and removes stale entries, checks again, and then has nothing left to do", async () => {
    const project = advisoryProject([], { policy: STALE });
    expect(await fix(project)).toMatchObject({
      status: 0,
      stdout: "advisories ok, bans ok, licenses ok, sources ok\n",
    });
    expect(read(project)).toBe(TIDY);
    expect((await fix(project)).stderr).toBe("nothing to fix\n");
    expect(read(project)).toBe(TIDY);
  });

  it("prints only a diff in a dry run", async () => {
    const project = advisoryProject([], { policy: STALE });
    const { stdout } = await fix(project, "--dry-run");
    expect(stdout).toMatch(/^--- a\/deny\.toml\n\+\+\+ b\/deny\.toml\n(?:[-+ @].*\n)+$/);
    expect([applyPatch(STALE, stdout), read(project)]).toEqual([TIDY, STALE]);
  });

  it.each([
    ["CRLF and a BOM", (text: string) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ])("keeps %s", async (_, encode) => {
    const project = advisoryProject([], { files: { "deny.toml": encode(STALE) } });
    await fix(project);
    expect(readFileSync(join(project.directory, "deny.toml"))).toEqual(encode(TIDY));
  });

  it("leaves other checks, inherited files and entries that may stay unused alone", async () => {
    const own =
      'extends = ["base.toml"]\nbans.skip = ["gone"]\n[licenses]\nallow = ["ISC"]\nunused-allowed-license = "allow"\n';
    const base = 'licenses.allow = ["MIT"]\nsources.allow-git = ["https://git.example/gone"]\n';
    const project = makeProject({ policy: own, files: { "base.toml": base } });
    expect((await fix(project, "licenses", "sources")).status).toBe(0);
    expect([read(project), read(project, "base.toml")]).toEqual([own, base]);
  });

  it("keeps what another member or feature needs", async () => {
    const project = makeProject({
      members: [
        { name: "a", dependencies: { extra: { version: "1", optional: true } } },
        { name: "b", license: "ISC" },
      ],
      crates: [{ name: "extra", license: "Zlib" }],
      policy: 'licenses.allow = ["MIT", "ISC", "Zlib", "0BSD"]',
    });
    expect((await fix(project, "licenses", "--manifest-path", "a/Cargo.toml")).stderr).toContain("kept in the policy");
    expect(read(project)).toBe('licenses.allow = ["MIT", "ISC", "Zlib"]');
  });

  it("migrates what it can of a policy with other errors, and reports those", async () => {
    const project = makeProject({ policy: '[advisories]\nnotice = "deny"\nyankd = "deny"\n' });
    expect(await fix(project)).toMatchObject({ status: 64, stderr: expect.stringContaining("deny.toml:2:1") });
    expect(read(project)).toBe('[advisories]\nyankd = "deny"\n');
  });
});

describe.concurrent("loosening", () => {
  const duplicated = {
    root: { dependencies: { dup: "2", x: "1" } },
    crates: [{ name: "dup" }, { name: "dup", version: "2.0.0" }, { name: "x", dependencies: { dup: "1" } }],
  };

  it("happens only on request", async () => {
    const policy = '[bans]\nmultiple-versions = "deny"\n';
    const project = makeProject({ ...duplicated, policy });
    expect(await fix(project, "bans")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("--loosen duplicate"),
    });
    expect(read(project)).toBe(policy);
    expect((await fix(project, "bans", "--loosen", "duplicate")).status).toBe(0);
    expect(read(project)).toBe(`${policy}skip = [\n    "dup@1.0.0",\n]\n`);
  });

  it("covers only what is named", async () => {
    const project = leakyProject([{ package: "leaky" }]);
    expect((await fix(project, "advisories", "--loosen", "bans")).status).toBe(1);
    expect((await fix(project, "advisories", "--loosen", "advisory")).status).toBe(64);
    expect((await fix(project, "advisories", "--loosen", "advisories")).status).toBe(0);
  });

  it("starts a policy if there is none", async () => {
    const project = makeProject(duplicated);
    await fix(project, "bans");
    expect(existsSync(join(project.directory, "deny.toml"))).toBe(false);
    await fix(project, "bans", "--loosen", "bans");
    expect(read(project)).toContain("dup@1.0.0");
  });
});

describe.concurrent("an entry that only seems unused stays", () => {
  const missingFile = { name: "dep", license: null, package: { "license-file": "TERMS" } };
  const optional = { root: { dependencies: { dep: { version: "1", optional: true } } } };

  it.each<[string, string, ProjectSpec]>([
    ["if the database does not know the advisory", 'advisories.ignore = ["RUSTSEC-2031-0001"]', {}],
    [
      "if a license file is missing",
      '[licenses]\nallow = ["MIT", "ISC"]\nexceptions = [{ crate = "dep", allow = ["Zlib"] }]',
      { root: { dependencies: { dep: "1" } }, crates: [missingFile] },
    ],
    [
      "if an optional crate cannot be read",
      'licenses.allow = ["MIT", "Zlib"]',
      { ...optional, crates: [{ name: "dep", license: "Zlib" }], files: { "registry/dep-1.0.0.crate": "" } },
    ],
  ])("%s", async (_, policy, spec) => {
    const project = advisoryProject([], { ...spec, policy });
    expect((await fix(project)).stderr).toMatch(/warning\[(?:advisory-not-detected|license-not-encountered)\]/);
    expect(read(project)).toBe(policy);
  });
});

it("keeps an ignored yank offline while its crate is locked, since the index may be from before the yank", async () => {
  const project = advisoryProject([], {
    root: { dependencies: { leaky: "1" } },
    crates: [{ name: "leaky" }],
    policy: 'advisories.ignore = ["leaky@1.0.0", "leaky@0.9.0"]\n',
  });
  await deny(project, ["--offline", "fix", "advisories"]);
  expect(read(project)).toBe('advisories.ignore = ["leaky@1.0.0"]\n');
});
