import { cpSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { check as checkByLibrary } from "../../../src/api/index.ts";
import { defaultDatabaseOf } from "../../support/advisories.ts";
import { git } from "../../support/git-server.ts";
import { makeProject, projectFiles } from "../../support/project.ts";
import { sourceFiles } from "../../support/project-packages.ts";
import { crateArchive, sha256 } from "../../support/project-registry.ts";
import { makeOnlineProject } from "../../support/registry-server.ts";
import { arrival, changedProject, commitAll, elf, review, SCRIPTS, upgrade, withScript } from "../../support/review.ts";
import { check, deny } from "../../support/run.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

const bad = upgrade(withScript(SCRIPTS.network));
/** It is an error only if it is known to be an upgrade. */
const oldGain = upgrade(
  { files: { tool: elf() }, pubtime: "2020-02-01T00:00:00Z" },
  { pubtime: "2020-01-01T00:00:00Z" },
);
const ERROR = "error build-time-access leaf@1.0.1";
const PASSING = 'licenses.allow = ["MIT"]\n';

describe("the review check", () => {
  it("is part of `check --since` only with its table, and never of a plain check", async () => {
    const [plain, configured] = [PASSING, `${PASSING}[review]`].map((policy) => changedProject({ ...bad, policy }));
    expect((await check(plain, ["--since=HEAD"])).status).toBe(0);
    expect(await check(configured, ["--since=HEAD"])).toMatchObject({ status: 32, findings: [ERROR] });
    expect((await check(configured, ["bans", "--since=HEAD"])).status).toBe(0);
    expect((await deny(configured, ["--frozen", "check"])).stdout).not.toContain("review");
  });

  it("adds its bit to the others, and is not excused with them", async () => {
    const project = changedProject({ ...bad, policy: '[bans]\ndeny = ["leaf@1.0.1"]\n[review]' });
    expect((await check(project, ["bans", "review", "--since=HEAD"])).status).toBe(34);
  });

  it("has no verdict without a revision", async () => {
    const project = changedProject(bad);
    expect((await check(project, ["review"])).status).toBe(64);
    expect((await check(project, ["review", "--since=nowhere"])).status).toBe(64);
  });

  it("is switched on by `deny init`", async () => {
    const project = changedProject(bad);
    await deny(project, ["--frozen", "init"]);
    expect((await check(project, ["--since=HEAD", "--advisory-db", defaultDatabaseOf(project)])).findings).toContain(
      ERROR,
    );
  });

  it("reports in every format", async () => {
    const project = changedProject(bad);
    for (const format of ["human", "sarif", "github", "gitlab", "html"]) {
      const { status, stdout, stderr } = await deny(project, [
        "--frozen",
        "-f",
        format,
        "check",
        "review",
        "--since=HEAD",
      ]);
      expect(status, format).toBe(32);
      expect(stdout + stderr, format).toContain("build.rs:2");
    }
  });

  it("leaves the library's other findings old", async () => {
    const { directory: cwd, env } = changedProject({ ...bad, after: bad.before, policy: 'bans.deny = ["leaf"]' });
    const { ok, diagnostics } = await checkByLibrary({
      cwd,
      env,
      offline: true,
      checks: ["bans", "review"],
      since: "HEAD",
    });
    expect(ok).toBe(true);
    expect(diagnostics).toMatchObject([{ code: "banned", isOld: true }]);
  });

  it("runs in the library", async () => {
    const { directory: cwd, env } = changedProject(bad);
    const { exitCode, diagnostics } = await checkByLibrary({
      cwd,
      env,
      offline: true,
      checks: ["review"],
      since: "HEAD",
    });
    expect(exitCode).toBe(32);
    expect(diagnostics).toMatchObject([{ check: "review", labels: [{}, { file: "leaf-1.0.1/build.rs", line: 2 }] }]);
  });
});

describe("the base", () => {
  it.each([
    ["no lockfile", { ".gitignore": "Cargo.lock" }],
    ["a lockfile with a merge conflict", { "Cargo.lock": "<<<<<<< ours\n" }],
  ])("with %s is an error, and every crate is judged as new", async (_, files) => {
    const { findings } = await review(changedProject({ ...arrival("oncecell", 2), earlier: { files } }));
    expect(findings).toEqual(["error unread-base", "error similar-name oncecell@1.0.0"]);
  });

  it("is still compared after a bad merge has left a reference to a version that is gone", async () => {
    const whole = String(
      projectFiles({ crates: oldGain.crates, root: { dependencies: oldGain.before } })["Cargo.lock"],
    );
    const merged = whole.replace(/(dependencies = \[\s*"leaf)[^"]*/, "$1 0.9.0");
    expect(merged).not.toBe(whole);
    const { findings } = await review(changedProject({ ...oldGain, earlier: { files: { "Cargo.lock": merged } } }));
    expect(findings).toEqual(["error gained-executable leaf@1.0.1"]);
  });

  it("is read anew when the revision moves, though the last one is kept", async () => {
    const project = changedProject(bad);
    for (const _ of ["first", "warm"]) expect((await review(project)).findings).toEqual([ERROR]);
    commitAll(project);
    expect((await review(project)).findings).toEqual([]);
    expect((await check(project, ["review", "--since=HEAD~1"])).findings).toEqual([ERROR]);
  });

  it("is checked from the cache once its files have been read, and anew when it moves", async () => {
    const project = changedProject({ ...bad, policy: 'bans.deny = ["leaf@1.0.0", "leaf@1.0.1"]' });
    const bans = async () => {
      const { status, logs } = await check(project, ["bans", "--since=HEAD"]);
      return { status, logs };
    };
    expect(await bans()).toEqual({ status: 2, logs: [] });
    commitAll(project);
    writeFiles(project.directory, { "src/lib.rs": "// edited\n" });
    expect(await bans()).toEqual({ status: 0, logs: [] });
    rmSync(join(project.directory, ".git/objects"), { recursive: true });
    expect(await bans()).toEqual({ status: 0, logs: [] });
  });

  it("is fetched for an offline run by `deny fetch --since`, even if a version is gone", async () => {
    const crates = [...bad.crates];
    const { project } = await makeOnlineProject({ crates, root: { dependencies: bad.before } });
    git(project.directory, "init");
    commitAll(project);
    const later = projectFiles({ crates, root: { dependencies: bad.after } });
    writeFiles(project.directory, { "Cargo.toml": later["Cargo.toml"], "Cargo.lock": later["Cargo.lock"] });
    const gone = crates.splice(0, 1);
    const warned = await deny(project, ["fetch", "index", "--since=HEAD"]);
    expect(warned).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("cannot fetch all the crates of 'HEAD'"),
    });
    expect((await review(project)).findings).toContain("error unread-code leaf@1.0.1");
    crates.unshift(...gone);
    expect((await deny(project, ["fetch", "index", "--since=HEAD"])).status).toBe(0);
    expect((await review(project)).findings).toEqual([ERROR]);
    expect((await deny(project, ["fetch", "index", "--since=nowhere"])).status).toBe(64);
  });

  it("without the project has no crates", async () => {
    const project = makeProject({ crates: arrival("leaf", 2).crates, root: { dependencies: { leaf: "1" } } });
    git(project.directory, "init");
    git(project.directory, "commit", "--allow-empty", "--message=Start");
    expect(await review(project)).toMatchObject({ status: 0, findings: ["warning young-crate leaf@1.0.0"] });
  });

  it("is found where the workspace was before a move", async () => {
    const project = changedProject(oldGain);
    mkdirSync(join(project.directory, "inner"));
    for (const name of readdirSync(project.directory).filter((each) => each !== ".git" && each !== "inner")) {
      renameSync(join(project.directory, name), join(project.directory, "inner", name));
    }
    const { findings } = await check(project, ["review", "--since=HEAD"], { cwd: "inner" });
    expect(findings).toEqual(["error gained-executable leaf@1.0.1"]);
  });

  it("supplies a vendored crate's earlier version, whatever today's folder says of it", async () => {
    const [first, next] = bad.crates;
    const vendored = (crate: typeof first, content = crate) => ({
      ".cargo/config.toml": '[source.crates-io]\nreplace-with = "v"\n[source.v]\ndirectory = "vendor"\n',
      [`vendor/${crate.version}/.cargo-checksum.json`]: JSON.stringify({
        files: {},
        package: sha256(crateArchive(crate)),
      }),
      ...Object.fromEntries(
        Object.entries(sourceFiles(content)).map(([path, text]) => [`vendor/${crate.version}/${path}`, text]),
      ),
    });
    const later = { ...vendored(next), ...vendored(first, { ...next, version: first.version }) };
    const { findings } = await review(
      changedProject({ ...bad, earlier: { files: vendored(first) }, later: { files: later } }),
    );
    expect(findings).toEqual([ERROR]);
  });
});

describe("--staged", () => {
  const staged = (project: ReturnType<typeof changedProject>, env = {}) =>
    check(project, ["review", "--staged"], { env });
  const harmless = projectFiles({ crates: bad.crates, root: { dependencies: bad.before } });

  it("judges the index, not the work tree", async () => {
    const project = changedProject(bad);
    expect((await staged(project)).status).toBe(0);
    git(project.directory, "add", "--all");
    writeFiles(project.directory, { ...harmless, "deny.toml": '[review]\nbuild-time-access = "allow"' });
    expect(await staged(project)).toMatchObject({ status: 32, findings: [ERROR] });
    expect((await deny(project, ["--frozen", "check", "review", "--staged"])).stderr).toMatch(/ Cargo\.lock:\d+/);
    expect(readFileSync(join(project.directory, "Cargo.lock"), "utf8")).toBe(harmless["Cargo.lock"]);
  });

  it("reads the index that `git commit --all` gives its hooks", async () => {
    const project = changedProject(bad);
    const [index, other] = [join(project.directory, ".git/index"), join(scratch(), "index")];
    const clean = readFileSync(index);
    git(project.directory, "add", "--all");
    cpSync(index, other);
    writeFileSync(index, clean);
    expect((await staged(project, { GIT_INDEX_FILE: other })).findings).toEqual([ERROR]);
  });

  it("has no verdict on a manifest that is staged without its lockfile", async () => {
    const project = changedProject(bad);
    git(project.directory, "add", "Cargo.toml");
    expect((await staged(project)).status).toBe(64);
  });

  it("judges the first commit, and nothing once it is made", async () => {
    const project = changedProject(arrival("oncecell", 2));
    rmSync(join(project.directory, ".git"), { recursive: true });
    git(project.directory, "init");
    git(project.directory, "add", "--all");
    expect((await staged(project)).findings).toEqual(["error similar-name oncecell@1.0.0"]);
    commitAll(project);
    expect((await staged(project)).findings).toEqual([]);
  });
});
