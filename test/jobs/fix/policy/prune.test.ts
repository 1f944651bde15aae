import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { advisoryProject } from "../../../support/advisories.ts";
import { linesOf, policyOf } from "../../../support/policy-edits.ts";
import { makeProject, type ProjectSpec, projectFiles } from "../../../support/project.ts";
import { type Files, scratch } from "../../../support/scratch.ts";

const POLICY = 'licenses.allow = ["MIT", "NCSA", "0BSD"]\n';
const TIDY = 'licenses.allow = ["MIT", "NCSA"]\n';
const OFFLINE = { checks: ["bans", "licenses", "sources"] };
const FUZZER = { crates: [{ name: "fuzzer", license: "NCSA" }] };

const below = (folder: string, spec: ProjectSpec): Files =>
  Object.fromEntries(Object.entries(projectFiles(spec)).map(([path, text]) => [`${folder}/${path}`, text]));
const fuzz = (spec: ProjectSpec = {}, folder = "fuzz") =>
  below(folder, { root: { name: "fuzz", dependencies: { fuzzer: "1" } }, ...FUZZER, ...spec });
const repository = (files: Files, spec: ProjectSpec = {}) =>
  makeProject({ policy: POLICY, ...spec, files: { ".git/HEAD": "", ...files } });
const prune = (...[project, request]: Parameters<typeof policyOf>) => policyOf(project, request, OFFLINE).prune();

describe("another workspace", () => {
  const EXTENDS = 'extends = ["../deny.toml"]\n';

  it.each<[string, Files, string]>([
    ["that finds the same file", fuzz(), "fuzz/Cargo.toml"],
    ["that extends it", fuzz({ policy: EXTENDS }), "fuzz/Cargo.toml under fuzz/deny.toml"],
    [
      "by a feature",
      fuzz({ root: { dependencies: { fuzzer: { version: "1", optional: true } } } }),
      "fuzz/Cargo.toml with --workspace --all-features",
    ],
    [
      "by a setting of its own",
      fuzz({ root: { dev: { fuzzer: "1" } }, policy: `${EXTENDS}licenses.include-dev = true` }),
      "fuzz/Cargo.toml under fuzz/deny.toml",
    ],
  ])("keeps what it needs: one %s", async (_, files, name) => {
    const { text, changed, kept } = await prune(repository(files));
    expect(text).toBe(TIDY);
    expect(linesOf(kept)).toEqual([`licenses.allow "NCSA": needed by ${name}`]);
    expect(changed.map(({ entry }) => entry)).toEqual(['licenses.allow "0BSD"']);
  });

  it.skipIf(process.platform === "win32")("keeps what it needs through a link", async () => {
    const project = repository(fuzz());
    symlinkSync("../deny.toml", join(project.directory, "fuzz/deny.toml"));
    expect((await prune(project)).text).toBe(TIDY);
  });

  it("keeps what it needs when the run starts below it, also without git", async () => {
    const project = makeProject({ root: { license: "0BSD" }, policy: POLICY, files: fuzz() });
    const { text, kept } = await prune(project, { manifestPath: join(project.directory, "fuzz/Cargo.toml") });
    expect([text, linesOf(kept)]).toEqual([POLICY, ['licenses.allow "0BSD": needed by Cargo.toml']]);
  });

  it("may be checked with a file that only --config names", async () => {
    expect((await prune(repository({ ...fuzz(), "ci/p.toml": POLICY }), { configPath: "ci/p.toml" })).text).toBe(TIDY);
  });

  it.each<[string, Files]>([
    ["has a policy of its own", fuzz({ policy: "" })],
    ["is broken but has a policy of its own", { "x/Cargo.toml": "[", "x/deny.toml": "" }],
    ["is vendored", fuzz({}, "vendor/fuzz")],
    ["is ignored", { ...fuzz(), ".gitignore": "/fuzz" }],
  ])("has no say if it %s", async (_, files) => {
    expect(await prune(repository(files))).toMatchObject({ text: 'licenses.allow = ["MIT"]\n', kept: [] });
  });
});

describe("in doubt everything stays, with the reason", () => {
  const { "fuzz/Cargo.lock": _, ...unlocked } = fuzz();

  it.each<[string, Files]>([
    ["fuzz/Cargo.toml has no lockfile", unlocked],
    ["fuzz/Cargo.toml cannot be checked", fuzz({ files: { "Cargo.lock": "version = 4\n" } })],
    ["fuzz/Cargo.toml under fuzz/deny.toml cannot be checked", fuzz({ policy: 'extends = ["../deny.toml"]\nx = 1' })],
    ["x cannot be read", { "x/Cargo.toml": "[" }],
  ])("%s", async (reason, files) => {
    const { text, kept } = await prune(repository(files));
    expect(text).toBe(POLICY);
    expect(linesOf(kept)).toEqual(Array(2).fill(expect.stringContaining(`in doubt, since ${reason}`)));
  });

  it("if the file lies outside the repository", async () => {
    const configPath = join(scratch({ "deny.toml": POLICY }), "deny.toml");
    const { text, kept } = await prune(repository({}), { configPath });
    expect([text, kept[0]?.reason]).toEqual([POLICY, expect.stringContaining("others may use it too")]);
  });

  it("if no database has the advisory", async () => {
    const policy = 'advisories.ignore = [{ id = "RUSTSEC-2031-0001", reason = "new" }]';
    const { text, kept } = await policyOf(advisoryProject([], { policy })).prune();
    expect(text).toBe(policy);
    expect(linesOf(kept)).toEqual([expect.stringMatching(/^advisories.ignore "RUSTSEC-2031-0001": in doubt/)]);
  });

  it("but not for a path dependency that needs no lockfile", async () => {
    const spec = { root: { dependencies: { lib: { path: "lib" } } }, outside: [{ name: "lib" }] };
    expect((await prune(repository({}, spec))).kept).toEqual([]);
  });
});

it("keeps what only the flags of this run leave out", async () => {
  const project = repository({}, { root: { dependencies: { fuzzer: "1" } }, ...FUZZER });
  expect((await prune(project, { exclude: ["fuzzer"] })).text).toBe(TIDY);
});

it("keeps an unused exception that hides a later one", async () => {
  const policy = `[licenses]
allow = ["MIT"]
exceptions = [{ crate = "dup@1.0.0", allow = ["ISC"] }, { crate = "dup", allow = ["NCSA"] }]
`;
  const crates = [
    { name: "dup", license: "NCSA" },
    { name: "dup", version: "2.0.0", license: "NCSA" },
    { name: "x", dependencies: { dup: "1" } },
  ];
  const { text, kept } = await prune(repository({}, { root: { dependencies: { dup: "2", x: "1" } }, crates, policy }));
  expect([text, kept[0]?.reason]).toEqual([policy, "without it the findings of this run would change"]);
});
