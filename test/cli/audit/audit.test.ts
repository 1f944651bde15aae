import { readFileSync, rmSync, symlinkSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { describe, expect, test } from "vitest";
import { type AdvisorySpec, CVSS, leakyProject } from "../../support/advisories.ts";
import { auditData, elfFile, peFile } from "../../support/binaries.ts";
import type { TestProject } from "../../support/project.ts";
import { DENY, deny, type RunOptions, runProgram } from "../../support/run.ts";
import { writeFiles } from "../../support/scratch.ts";

const audit = (project: TestProject, args: string[] = [], options?: RunOptions) =>
  deny(project, ["audit", "--no-fetch", ...args], options);

const projectWith = (advisories: Partial<AdvisorySpec>[], config?: string, yanked = false) =>
  leakyProject(
    advisories.map((advisory) => ({ ...advisory, package: "leaky" })),
    "",
    {
      crates: [{ name: "leaky", yanked }],
      files: config === undefined ? {} : { ".cargo/audit.toml": config },
    },
  );

describe("the verdict", () => {
  const unsound = { informational: "unsound" };

  test.each<[Partial<AdvisorySpec>, string, string, number]>([
    [{}, "", "", 1],
    [{ patched: [">=1"] }, "", "", 0],
    [{ withdrawn: "2021-01-01" }, "", "", 0],
    [{}, "--ignore RUSTSEC-2020-0001", "", 0],
    [{}, "--ignore RUSTSEC-2020-0002", 'advisories.ignore = ["RUSTSEC-2020-0001"]', 0],
    [unsound, "", "", 0],
    [unsound, "-D unsound", "advisories.informational_warnings = []", 1],
    [unsound, "-D yanked", 'output.deny = ["warnings"]', 1],
    [{ informational: "notice" }, "-D warnings", "", 0],
    [{ cvss: CVSS.low }, "", 'advisories.severity_threshold = "Medium"', 0],
    [{ cvss: CVSS.high }, "", 'advisories.severity_threshold = "high"', 1],
    [{}, "", 'advisories.severity_threshold = "critical"', 1],
    [{ affected: { os: ["windows"] } }, "", 'target.os = "linux"', 0],
    [{ affected: { os: ["windows"] } }, "--target-os macos --target-os windows", 'target.os = "linux"', 1],
    [{ affected: { arch: ["x86"] } }, "--target-arch arm", "", 0],
    [{ affected: { arch: ["x86"] } }, "--target-os linux", "", 1],
  ])("on %j with %j and %j is %d", async (advisory, flags, config, status) => {
    expect((await audit(projectWith([advisory], config), flags.split(" ").filter(Boolean))).status).toBe(status);
  });

  test.each([
    [[], 0, true],
    [["-D", "yanked"], 1, true],
    [["-D", "yanked", "--no-yanked"], 0, false],
  ])("on a yanked version with %j is %d", async (flags, status, isShown) => {
    const ran = await audit(projectWith([], undefined, true), flags);
    expect([ran.status, ran.stdout.includes("Warning:   yanked")]).toEqual([status, isShown]);
  });

  test("says, also when quiet, which crates could not be checked for a yank", async () => {
    const project = projectWith([]);
    rmSync(join(project.directory, ".cargo"), { recursive: true });
    expect(await audit(project, ["--json"])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("leaky 1.0.0"),
    });
  });
});

describe("the report", () => {
  test("for a terminal has a block per finding, and trees if asked", async () => {
    const ran = await audit(projectWith([{ cvss: CVSS.high, unaffected: ["<1", ">=2"], title: "a\x1bb" }], "[output]"));
    expect(ran.stdout).toBe(`Crate:     leaky
Version:   1.0.0
Title:     a\\u{1b}b
Date:      2020-03-02
ID:        RUSTSEC-2020-0001
URL:       https://rustsec.org/advisories/RUSTSEC-2020-0001
Severity:  7.5 (high)
Solution:  Upgrade to >=2 (unaffected)
Dependency tree:
leaky 1.0.0
└── app 1.0.0

`);
    expect(ran.stderr).toContain("error: 1 vulnerability found in Cargo.lock");
  });

  test("in JSON has cargo-audit's keys, and nothing goes with it", async () => {
    const ran = await audit(projectWith([{ patched: ["1.2"] }, { informational: "unsound" }], undefined, true), [
      "--json",
      "-D",
      "yanked",
    ]);
    expect(ran.stderr).toBe("");
    expect(JSON.parse(ran.stdout)).toMatchObject({
      database: { "advisory-count": 3, "last-commit": null },
      lockfile: { "dependency-count": 2 },
      vulnerabilities: {
        found: true,
        count: 1,
        list: [{ package: { name: "leaky" }, versions: { patched: ["^1.2"] } }],
      },
      warnings: { unsound: [{ advisory: { id: "RUSTSEC-2020-0002" } }], yanked: [{ advisory: null, denied: true }] },
    });
  });

  test("in SARIF is valid and points at the crate's entry", async () => {
    const project = projectWith([{ cvss: CVSS.high, url: "https://example.test/a" }], undefined, true);
    const sarif = JSON.parse((await audit(project, ["--format", "sarif"])).stdout);
    const schema = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
    expect(addFormats(new Ajv({ strict: false, unicodeRegExp: false })).validate(schema, sarif)).toBe(true);
    const [{ tool, results }] = sarif.runs;
    expect(tool.driver.rules).toMatchObject([{ properties: { "security-severity": "7.5" } }, { id: "yanked" }]);
    expect(results[0].partialFingerprints).toEqual({
      "cargo-audit/advisory-fingerprint": "RUSTSEC-2020-0001:leaky:1.0.0",
    });
    const lines = readFileSync(join(project.directory, "Cargo.lock"), "utf8").split("\n");
    expect(lines[results[0].locations[0].physicalLocation.region.startLine]).toBe('name = "leaky"');
  });
});

describe("the input", () => {
  test("may come from standard input, another file or the workspace above", async () => {
    const project = projectWith([{}]);
    const input = readFileSync(join(project.directory, "Cargo.lock"));
    writeFiles(project.directory, { "elsewhere/other.lock": input });
    const options = { cwd: "elsewhere", input };
    const runs = await Promise.all(
      [["-f", "-"], ["-f", "other.lock"], []].map((args) => audit(project, args, options)),
    );
    expect(runs.map(({ status, stdout }) => [status, stdout.includes("RUSTSEC-2020-0001")])).toEqual(
      Array(3).fill([1, true]),
    );
  });

  test.each([
    [["-f", "-"], "", 2, "lists no packages"],
    [["-f", "none.lock"], "", 2, "does not exist"],
    [["-f", "src/lib.rs", "-D", "all"], "", 2, "Choose from"],
    [["--ignore", "RUSTSEC-1"], "", 1, "not an advisory id"],
    [["--db", "nowhere"], "", 1, "no advisory database"],
    [[], "[advisories]\nignor = []", 1, "ignore"],
  ])("%j with the config %j exits with %d", async (args, config, status, message) => {
    expect(await audit(projectWith([], config), args)).toMatchObject({
      status,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  });

  test("is configured by the Cargo home's audit.toml only if the project has none", async () => {
    const [bare, configured] = [projectWith([{}]), projectWith([{}], "")];
    for (const { env } of [bare, configured])
      writeFiles(env.CARGO_HOME, { "audit.toml": 'advisories.ignore = ["RUSTSEC-2020-0001"]' });
    expect([(await audit(bare)).status, (await audit(configured)).status]).toEqual([0, 1]);
  });
});

test.each([
  [["linux"], 0],
  [["windows.exe"], 1],
  [["src/lib.rs", "linux"], 2],
  [["src/lib.rs", "windows.exe"], 1],
])("`bin` of %j, with an advisory for Windows, exits with %d", async (paths, status) => {
  const project = projectWith([{ affected: { os: ["windows"] } }]);
  writeFiles(project.directory, {
    linux: elfFile(auditData("leaky@1.0.0")),
    "windows.exe": peFile(auditData("leaky@1.0.0")),
  });
  const ran = await audit(project, ["bin", ...paths, "--json"]);
  expect([ran.status, JSON.parse(ran.stdout).lockfile]).toEqual([status, { "dependency-count": 2 }]);
});

test.skipIf(process.platform === "win32")("a link named cargo-audit takes Cargo's arguments", async () => {
  const project = projectWith([{}]);
  const link = join(project.directory, "cargo-audit");
  symlinkSync(DENY, link);
  expect((await runProgram(process.execPath, [link, "audit", "-n"], project)).stdout).toContain("RUSTSEC-2020-0001");
});
