import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CVSS, defaultDatabaseOf, leakyProject } from "../support/advisories.ts";
import type { TestProject } from "../support/project.ts";
import { crateArchive, indexLine, indexPath, sha256 } from "../support/project-registry.ts";
import { deny, runProgram } from "../support/run.ts";

const argsFor = (project: TestProject, ...args: string[]) => [
  "audit",
  "--no-fetch",
  "--no-yanked",
  "--db",
  defaultDatabaseOf(project),
  ...args,
];

async function expectAgreement(project: TestProject, ...args: string[]) {
  const ours = await deny(project, argsFor(project, "--json", ...args));
  const theirs = await runProgram("cargo-audit", argsFor(project, "--json", ...args), project);
  expect([ours.status, JSON.parse(ours.stdout)]).toEqual([theirs.status, JSON.parse(theirs.stdout)]);
  return JSON.parse(ours.stdout);
}

test("the JSON report is cargo-audit's", async () => {
  const project = leakyProject([
    {
      package: "leaky",
      patched: [">= 1.2, < 2", "2.1"],
      cvss: CVSS.high,
      aliases: ["CVE-2020-1"],
      url: "https://example.test/a",
    },
    { package: "leaky", informational: "unsound", affected: { os: ["linux"], functions: { "leaky::open": ["< 2"] } } },
    { package: "leaky", informational: "notice" },
  ]);
  await expectAgreement(project, "-D", "warnings", "--target-os", "linux");
});

describe.each(["", "-C symbol-mangling-version=v0"])("a real program, built with RUSTFLAGS=%j,", (flags) => {
  const library = `pub use inner::Door;
    mod inner {
      pub struct Door<T>(pub T);
      impl<T> Door<T> { pub fn open(&self, n: usize) { assert!(n < 9); } pub fn shut(&self) {} }
    }`;
  const functions = { "leaky::Door::open": ["< 2"], "leaky::Door::shut": ["< 2"] };

  test.each([
    [["auditable", "build"], 2],
    [["build"], 1],
  ])("by cargo %j lists %d crates, as for cargo-audit", async (command, count) => {
    const project = leakyProject([{ package: "leaky", affected: { functions } }], "", {
      crates: [{ name: "leaky", files: { "src/lib.rs": library } }],
      files: { "src/main.rs": "fn main() { leaky::Door(1u8).open(std::env::args().count()); }" },
    });
    expect(await runProgram("cargo", [...command, "--frozen"], project, { env: { RUSTFLAGS: flags } })).toMatchObject({
      status: 0,
    });
    const program = `target/debug/app${process.platform === "win32" ? ".exe" : ""}`;
    expect(await expectAgreement(project, "bin", program)).toMatchObject({
      lockfile: { "dependency-count": count },
      vulnerabilities: { count: 1 },
    });
    expect((await deny(project, argsFor(project, "bin", program))).stdout).toContain("Affected:  leaky::Door::open\n");
  });
});

describe("with Cargo", () => {
  function fixable(patched: string[]) {
    const releases = [{ name: "leaky" }, { name: "leaky", version: "1.0.1" }];
    const files = {
      [`registry/index/${indexPath("leaky")}`]: releases
        .map((crate) => indexLine(crate, sha256(crateArchive(crate))))
        .join(""),
      "registry/leaky-1.0.1.crate": crateArchive(releases[1]),
    };
    const project = leakyProject([{ package: "leaky", patched }], "", { files });
    return { project, lockfile: () => readFileSync(join(project.directory, "Cargo.lock"), "utf8") };
  }

  test("`fix` updates the lockfile, and under --dry-run only says so", async () => {
    const { project, lockfile } = fixable([">=1.0.1"]);
    const before = lockfile();
    expect(await deny(project, argsFor(project, "fix", "--dry-run"))).toMatchObject({
      status: 0,
      stdout: "would update leaky 1.0.0 -> 1.0.1\n",
    });
    expect(lockfile()).toBe(before);
    expect((await deny(project, argsFor(project, "fix"))).status).toBe(0);
    expect((await deny(project, argsFor(project))).status).toBe(0);
  });

  test("`fix` keeps the lockfile's byte order mark and line ends", async () => {
    const { project, lockfile } = fixable([">=1.0.1"]);
    writeFileSync(join(project.directory, "Cargo.lock"), `\uFEFF${lockfile().replaceAll("\n", "\r\n")}`);
    await deny(project, argsFor(project, "fix"));
    expect(lockfile()).toMatch(/^\uFEFF.*"1\.0\.1"/s);
    expect(lockfile()).not.toMatch(/[^\r]\n/);
  });

  test.each([
    [[">=2"], [], {}, 0, "no compatible update"],
    [[], ["--dry-run"], {}, 1, "no version is fixed"],
    [[">=1.0.1"], [], { CARGO: "no-such-cargo" }, 2, "Cargo is not installed"],
  ])("`fix` says what remains of an advisory patched in %j", async (patched, flags, env, status, message) => {
    const { project } = fixable(patched);
    expect(await deny(project, argsFor(project, "fix", ...flags), { env })).toMatchObject({
      status,
      stderr: expect.stringContaining(message),
    });
  });

  test("a missing lockfile is made", async () => {
    const { project, lockfile } = fixable([">=1.0.1"]);
    rmSync(join(project.directory, "Cargo.lock"));
    expect((await deny(project, argsFor(project))).status).toBe(0);
    expect(lockfile()).toContain('"1.0.1"');
  });
});
