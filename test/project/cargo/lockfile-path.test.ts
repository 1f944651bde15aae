import { join } from "node:path";
import { expect, test } from "vitest";
import { advisoryProject, defaultDatabaseOf } from "../../support/advisories.ts";
import { git } from "../../support/git-server.ts";
import { projectFiles } from "../../support/project.ts";
import { check, deny } from "../../support/run.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

const root = { dependencies: { leaky: "1" } };
const lockOf = (version: string) => projectFiles({ root, crates: [{ name: "leaky", version }] })["Cargo.lock"];
const NAMED = { ".cargo/config": 'include = ["config.toml"]\nresolver.lockfile-path = "locks/Cargo.lock"' };

/** The lockfile beside the manifest has the mended version. */
function projectWith(files: Record<string, string | Uint8Array>) {
  const crates = [{ name: "leaky" }, { name: "leaky", version: "1.1.0" }];
  return advisoryProject([{ package: "leaky", patched: [">=1.1.0"] }], { root, crates, policy: "", files });
}

test("check takes the named lockfile, and says that it leaves the other", async () => {
  const { findings, logs } = await check(projectWith({ ...NAMED, "locks/Cargo.lock": lockOf("1.0.0") }), [
    "advisories",
  ]);
  expect(findings).toEqual(["error vulnerability leaky@1.0.0"]);
  expect(logs).toContainEqual(expect.stringContaining("Cargo.lock is not checked"));
});

test("audit takes the named lockfile", async () => {
  const project = projectWith({ ...NAMED, "locks/Cargo.lock": lockOf("1.0.0") });
  const { status, stdout } = await deny(project, [
    "audit",
    "--no-fetch",
    "--no-yanked",
    "--db",
    defaultDatabaseOf(project),
  ]);
  expect([status, stdout]).toEqual([1, expect.stringContaining("RUSTSEC-2020-0001")]);
});

test.each([
  [NAMED, "does not exist"],
  [{ ".cargo/config": 'resolver.lockfile-path = "locks"' }, "must lead to a file named Cargo.lock"],
])("the lockfile beside the manifest never stands in for the named one", async (files, message) => {
  const { status, stderr } = await check(projectWith(files), ["advisories"]);
  expect([status, stderr]).toEqual([64, expect.stringContaining(message)]);
});

test.each([
  ["1.0.0", "inside", 0],
  ["1.1.0", "inside", 1],
  ["1.0.0", "outside", 1],
])(
  "--since on %s, with a lockfile named %s the repository by its full path, exits %i",
  async (before, where, status) => {
    const project = projectWith({ "locks/Cargo.lock": lockOf(before) });
    git(project.directory, "init");
    git(project.directory, "add", "--all");
    git(project.directory, "commit", "--message=Start");
    const folder = where === "inside" ? project.directory : scratch();
    writeFiles(folder, { "locks/Cargo.lock": lockOf("1.0.0") });
    const env = { CARGO_RESOLVER_LOCKFILE_PATH: join(folder, "locks/Cargo.lock") };
    expect((await check(project, ["advisories", "--since", "HEAD"], { env })).status).toBe(status);
  },
);
