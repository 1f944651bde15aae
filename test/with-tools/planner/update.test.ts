import { expect, it } from "vitest";
import { databaseFiles } from "../../support/advisories.ts";
import type { TestProject } from "../../support/project.ts";
import { makeOnlineProject } from "../../support/registry-server.ts";
import { deny, runProgram } from "../../support/run.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";
import { daysAgo, lockedIn, MIT_ONLY, outdated, read, release } from "./support.ts";

const update = (project: TestProject, ...args: string[]) => deny(project, ["--offline", "update", ...args]);
const NAMES = ["copyleft", "doubling", "fine", "modern", "shared", "young"];

const mixed = () =>
  outdated({
    root: { dependencies: Object.fromEntries(NAMES.map((name) => [name, "1"])), package: { "rust-version": "1.80" } },
    locked: NAMES.map((name) => release(`${name}@1.0.0`)),
    others: [
      ...["copyleft@1.1.0", "doubling@1.1.0", "fine@1.1.0", "fine@2.0.0", "shared@2.0.0", "young@1.1.0"].map((id) =>
        release(id),
      ),
      release("copyleft@1.2.0", {}, { license: "GPL-3.0-only" }),
      release("doubling@1.2.0", { shared: "2" }),
      release("fine@1.2.0", { helper: "1" }),
      release("helper@1.0.0"),
      release("modern@1.1.0", {}, { package: { "rust-version": "1.90" } }),
      release("young@1.2.0", {}, { pubtime: daysAgo(1) }),
    ],
    advisories: [{ package: "fine", patched: [">=1.1.0"] }],
    policy: `${MIT_ONLY}bans.multiple-versions = "deny"\n`,
  });

it("takes each crate to its newest acceptable version, and says what it held back and why", async () => {
  const project = mixed();
  const { status, stderr } = await update(project, "--summary", "update.md");
  expect(status).toBe(0);
  expect(stderr).toMatchInlineSnapshot(`
    "changed Cargo.lock:
      copyleft 1.0.0 -> 1.1.0
      doubling 1.0.0 -> 1.1.0
      fine 1.0.0 -> 1.2.0, for RUSTSEC-2020-0001
      added helper 1.0.0, needed by fine
      young 1.0.0 -> 1.1.0
    held back:
      copyleft 1.1.0 (1.2.0 is available)
        copyleft@1.2.0 is licensed under GPL-3.0-only, which the policy does not allow [rejected]
      doubling 1.1.0 (1.2.0 is available)
        doubling 1.2.0 needs shared, and 2 versions of 'shared' are in the graph: 1.0.0, 2.0.0 [duplicate]
      modern 1.0.0 (1.1.0 is available)
        modern 1.1.0 needs Rust 1.90, and the rust-version of app is 1.80; in Cargo.toml:6:
          - rust-version = "1.80"
          + rust-version = "1.90"
      young 1.1.0 (1.2.0 is available)
        young 1.2.0 was published 24 hours ago, and the minimum age is 3 days; wait, or review it and pass --allow-recent young@1.2.0
    "
  `);
  expect(read(project, "update.md").replaceAll("\u200b", "")).toMatchInlineSnapshot(`
    "## Dependency update

    4 crates updated, 1 added, 0 removed, 4 held back. All checks pass.

    ### Added and removed

    | Crate | From | To | Remarks |
    | --- | --- | --- | --- |
    | helper |  | 1.0.0 | needed by fine |

    ### Updated

    | Crate | From | To | Remarks |
    | --- | --- | --- | --- |
    | fine | 1.0.0 | 1.2.0 | for RUSTSEC-2020-0001 |
    | copyleft | 1.0.0 | 1.1.0 |  |
    | doubling | 1.0.0 | 1.1.0 |  |
    | young | 1.0.0 | 1.1.0 |  |

    ### Held back

    - \`copyleft 1.1.0\` (1.2.0 is available)
      - copyleft@1.2.0 is licensed under GPL-3.0-only, which the policy does not allow \\[rejected\\]
    - \`doubling 1.1.0\` (1.2.0 is available)
      - doubling 1.2.0 needs shared, and 2 versions of 'shared' are in the graph: 1.0.0, 2.0.0 \\[duplicate\\]
    - \`modern 1.0.0\` (1.1.0 is available)
      - modern 1.1.0 needs Rust 1.90, and the rust-version of app is 1.80; in \`Cargo.toml:6\`:
        \`\`\`diff
        - rust-version = "1.80"
        + rust-version = "1.90"
        \`\`\`
    - \`young 1.1.0\` (1.2.0 is available)
      - young 1.2.0 was published 24 hours ago, and the minimum age is 3 days; wait, or review it and pass --allow-recent young@1.2.0
    "
  `);
});

it("moves only the crates that are named, and exits as a check would", async () => {
  const project = mixed();
  expect((await update(project, "young@1", "copyleft")).status).toBe(1);
  expect(lockedIn(project).filter((id) => !id.endsWith("@1.0.0"))).toEqual(["copyleft@1.1.0", "young@1.1.0"]);
});

it.each([
  [["--offline", "update", "yung"], {}, "did you mean 'young'?"],
  [["--offline", "update", "young@3"], {}, "name one of its versions: 1.0.0"],
  [["--frozen", "update"], {}, "forbid an update"],
  [["--offline", "update"], { CARGO: "no-such-program" }, "Cargo is not installed"],
])("cannot complete %j with %j", async (args, env, message) => {
  const project = mixed();
  const before = read(project);
  const { status, stderr } = await deny(project, args, { env });
  expect([status, stderr, read(project)]).toEqual([64, expect.stringContaining(message), before]);
});

it("finds the crate to hold when an error names none that has moved", async () => {
  const base = release("base@1.0.0", {}, { features: { risky: [] } });
  const project = outdated({
    root: { dependencies: { one: "1", two: "1" } },
    locked: [release("one@1.0.0", { base: "1" }), release("two@1.0.0"), base],
    others: [
      release("one@1.1.0", { base: "1" }),
      release("one@1.2.0", { base: { version: "1", features: ["risky"] } }),
      release("two@1.1.0"),
    ],
    policy: `${MIT_ONLY}bans.features = [{ crate = "base", deny = ["risky"] }]\n`,
  });
  expect((await update(project)).stderr).toMatch(/one 1\.1\.0 \(1\.2\.0 is available\)\n.*\[feature-banned\]/);
  expect(lockedIn(project)).toEqual(["base@1.0.0", "one@1.1.0", "two@1.1.0"]);
});

it("follows a git branch only while the policy accepts its head", async () => {
  const manifest = (license: string) => `[package]\nname = "tracked"\nversion = "1.0.0"\nlicense = "${license}"\n`;
  const repository = { directory: scratch({ "src/lib.rs": "" }), env: {} };
  const git = (...args: string[]) =>
    runProgram("git", ["-c", "user.name=t", "-c", "user.email=t@example.com", ...args], repository);
  const commit = async (license: string) => {
    writeFiles(repository.directory, { "Cargo.toml": manifest(license) });
    await git("add", "-A");
    await git("commit", "--allow-empty", "-m", "Change");
    return (await git("rev-parse", "HEAD")).stdout.trim();
  };
  await git("init");
  await commit("MIT");
  const project = outdated({ locked: [], others: [] });
  const dependency = `[dependencies]\ntracked = { git = "file://${repository.directory}" }\n`;
  writeFiles(project.directory, { "Cargo.toml": `${read(project, "Cargo.toml")}\n${dependency}` });
  await runProgram("cargo", ["fetch"], project);
  const accepted = await commit("MIT");
  await deny(project, ["update", "--disable-fetch"]);
  expect(read(project)).toContain(accepted);
  await commit("GPL-3.0-only");
  expect((await deny(project, ["update", "--disable-fetch"])).stderr).toMatch(
    /held back:\n {2}tracked 1\.0\.0\n.*\[rejected\]/,
  );
  expect(read(project)).toContain(accepted);
});

it("does not ask Cargo to move a yanked crate that has no successor", async () => {
  const project = outdated({
    root: { dependencies: { gone: "1", fine: "1" } },
    locked: [release("gone@1.0.0", {}, { yanked: true }), release("fine@1.0.0")],
    others: [release("fine@1.1.0")],
  });
  expect((await update(project, "-L", "info")).stderr.match(/Locking .*/g)).toEqual(["Locking a newer fine"]);
  expect(lockedIn(project)).toEqual(["fine@1.1.0", "gone@1.0.0"]);
});

/** `app` has locked `fresh` 1.0.0 from a registry on loopback, which Cargo uses too. */
async function online(...later: string[]) {
  const crates = [release("fresh@1.0.0")];
  const spec = { root: { dependencies: { fresh: "1" } }, crates, policy: MIT_ONLY };
  const { project, registry } = await makeOnlineProject(spec);
  const mirror = `[source.crates-io]\nreplace-with = "mirror"\n[source.mirror]\nregistry = "sparse+${registry.index}"\n`;
  writeFiles(project.env.CARGO_HOME, { "config.toml": mirror });
  await runProgram("cargo", ["fetch", "--locked"], project);
  crates.push(...later.map((id) => release(id)));
  return { project, registry, crates, args: ["update", "--advisory-db", scratch(databaseFiles([]))] };
}

it("does not take a release that is published while it runs", async () => {
  const { project, registry, crates, args } = await online("fresh@1.1.0");
  const asked = () => registry.paths().filter((path) => path.endsWith("/fresh")).length;
  const before = asked();
  const late = release("fresh@1.2.0", {}, { pubtime: daysAgo(0) });
  // The first to ask for the entry is deny, and the next is Cargo.
  crates.push(Object.defineProperty(late, "name", { get: () => (asked() > before + 1 ? "fresh" : "unpublished") }));
  await deny(project, args);
  expect(lockedIn(project)).toEqual(["fresh@1.1.0"]);
});

it("says that a release is held back for want of the network", async () => {
  const { project, args } = await online("fresh@1.1.0");
  await deny(project, [...args, "--dry-run"]);
  const { stderr } = await deny(project, ["--offline", ...args]);
  expect(stderr).toMatch(/fresh 1\.0\.0 \(1\.1\.0 is available\)\n.*offline.*with network access/);
});
