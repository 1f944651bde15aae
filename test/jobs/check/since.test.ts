import { readdirSync, renameSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { folderNameOf, RUSTSEC_URL } from "../../../src/evidence/advisories/rustsec/location.ts";
import { advisoryProject, databaseFiles, defaultDatabaseOf } from "../../support/advisories.ts";
import { git } from "../../support/git-server.ts";
import { type PackageSpec, type ProjectSpec, projectAt, projectFiles } from "../../support/project.ts";
import { check, deny } from "../../support/run.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";
import { RUN, standardStore } from "../../support/vet.ts";

const POLICY = 'licenses.allow = ["MIT"]\n[bans]\ndeny = ["bad"]\nmultiple-versions = "deny"\nwildcards = "deny"\n';

const crate = (name: string, version = "1.0.0", dependencies = {}) => ({ name, version, dependencies });

/** `app` depends on the given crates, and on nothing that they depend on. */
function using(
  dependencies: Record<string, string>,
  crates: ProjectSpec["crates"],
  more: ProjectSpec = {},
): ProjectSpec {
  return { crates, policy: POLICY, ...more, root: { dependencies, ...more.root } };
}

function commitAll({ directory }: { directory: string }) {
  git(directory, "init", "--initial-branch=main");
  git(directory, "add", "--all");
  git(directory, "commit", "--allow-empty", "--message=Change");
}

function changed(before: ProjectSpec, after: ProjectSpec) {
  const project = advisoryProject([{ package: "leaky" }], before);
  commitAll(project);
  writeFiles(project.directory, projectFiles(after));
  return project;
}

const bad = using({ bad: "1" }, [crate("bad")]);
const twice = [crate("dup"), crate("dup", "2.0.0"), crate("x", "1.0.0", { dup: "1" })];
const duplicated = using({ dup: "2", x: "1" }, twice);
const withY = (dup: string, more: ProjectSpec["crates"] = []) =>
  using({ dup: "2", x: "1", y: "1" }, [...twice, crate("y", "1.0.0", { dup }), ...more]);
const devBad = using({}, [crate("bad")], { root: { dev: { bad: "1" } } });
const behindX = [crate("bad"), crate("x", "1.0.0", { bad: "1" })];
const licensed = (license: string, version = "1.0.0") => using({}, [], { root: { license, version } });

const banning = (ban: string, spec: ProjectSpec) => ({ ...spec, policy: POLICY.replace('"bad"', ban) });
const wrapped = (spec: ProjectSpec) => banning('{ crate = "bad", wrappers = ["x"] }', spec);
const onlyIn = (members: string, spec: ProjectSpec) => banning(`{ crate = "bad", members = [${members}] }`, spec);
/** The member `legacy` has always had `bad`, through `x`. */
const beside = (model: Partial<PackageSpec>): ProjectSpec => ({
  members: [
    { name: "legacy", dependencies: { x: "1" } },
    { name: "model", ...model },
  ],
  crates: behindX,
  policy: POLICY,
});
const legacy = { legacy: { path: "../legacy", version: "1" } };
const fromGit = (commit: string) => ({
  root: { dependencies: { dep: { git: "https://git.example.com/dep", version: "1" } } },
  crates: [{ name: "dep", source: `git+https://git.example.com/dep#${commit.repeat(40)}` }],
  policy: `${POLICY}[sources]\nunknown-git = "deny"`,
});
const withScript = (text: string) => ({
  root: { files: { "build.rs": text } },
  policy: `${POLICY}[bans.build]\nallow-build-scripts = []\ninclude-workspace = true`,
});
const vetted = (spec: ProjectSpec, config = {}) => ({
  ...spec,
  policy: 'licenses.allow = ["MIT"]\n[vet]',
  files: standardStore({ config }),
});
const unusedPatch = (name: string): ProjectSpec => ({
  outside: [{ name }],
  tables: { patch: { "crates-io": { [name]: { path: name } } } },
  policy: `${POLICY}[sources]\nunused-patch = "deny"\nunknown-override = "deny"`,
});
const askingFor = (features: string[]) => ({
  members: [
    { name: "one", dependencies: { tls: { version: "1", features: ["weak"] } } },
    { name: "two", dependencies: { tls: { version: "1", features } } },
  ],
  crates: [{ name: "tls", features: { weak: [], all: ["weak"] } }],
  policy: `${POLICY}features = [{ crate = "tls", deny = ["weak"] }]`,
});

describe.concurrent("a change passes", () => {
  it.each<[string, ProjectSpec, ProjectSpec]>([
    [
      "beside an advisory",
      using({ leaky: "1" }, [crate("leaky")]),
      using({ leaky: "1", x: "1" }, [crate("leaky"), crate("x")]),
    ],
    [
      "that rewords a rule",
      bad,
      { ...bad, policy: `# New\n${POLICY.replace('"bad"', '{ crate = "bad", reason = "r" }')}` },
    ],
    ["that releases the project", licensed("GPL-3.0-only"), licensed("GPL-3.0-only", "1.1.0")],
    ["that uses the newest version of a duplicate", duplicated, withY("2")],
    ["that drops one of three versions", withY("0.1", [crate("dup", "0.1.0")]), duplicated],
    ["that confines a banned crate to tests", bad, devBad],
    ["that leaves an unvetted crate to the tests", vetted(bad), vetted(devBad)],
    ["beside a refused patch", unusedPatch("a"), unusedPatch("a")],
    ["that uses a banned crate through its wrapper", wrapped(bad), wrapped(using({ bad: "1", x: "1" }, behindX))],
    [
      "in a member that a ban is not for",
      onlyIn('"legacy"', beside({})),
      onlyIn('"legacy"', beside({ dependencies: { bad: "1" } })),
    ],
    ["that narrows a ban", beside({ dependencies: legacy }), onlyIn('"legacy"', beside({ dependencies: legacy }))],
    ["that spells a ban in another way", bad, banning('"bad@1.0.0"', bad)],
    [
      "that drops one of two wildcards",
      using({ a: "*", b: "*" }, [crate("a"), crate("b")]),
      using({ a: "*" }, [crate("a")]),
    ],
  ])("%s", async (_, before, after) => {
    const project = changed(before, after);
    expect(await check(project, ["--since", "HEAD"])).toMatchObject({ status: 0, logs: [] });
    expect((await check(project)).status).not.toBe(0);
  });
});

describe.concurrent("a change fails", () => {
  it.each<[string, ProjectSpec, ProjectSpec, number]>([
    ["only for what it adds", bad, using({ bad: "1", leaky: "1" }, [crate("bad"), crate("leaky")]), 1],
    ["with another version of a banned crate", bad, using({ bad: "1" }, [crate("bad", "1.1.0")]), 2],
    ["with a new dependent", bad, using({ bad: "1", x: "1" }, behindX), 2],
    ["that ships a crate that only tests had", devBad, bad, 2],
    ["that ships what brings it in", using({}, behindX, { root: { dev: { x: "1" } } }), using({ x: "1" }, behindX), 2],
    ["with a third version", duplicated, withY("3", [crate("dup", "3.0.0")]), 2],
    ["that uses the old version of a duplicate", duplicated, withY("1"), 2],
    ["that makes a warning an error", { ...duplicated, policy: 'licenses.allow = ["MIT"]' }, duplicated, 2],
    ["with a new rule", { ...bad, policy: 'licenses.allow = ["MIT"]' }, bad, 2],
    ["with a second wildcard", using({ a: "*" }, [crate("a")]), using({ a: "*", b: "*" }, [crate("a"), crate("b")]), 2],
    ["with another refused license", licensed("GPL-3.0-only"), licensed("AGPL-3.0-only"), 4],
    ["with another refused patch", unusedPatch("a"), unusedPatch("b"), 8],
    ["that asks more of an unvetted crate", vetted(bad, { policy: { app: { criteria: RUN } } }), vetted(bad), 16],
    ["with another commit of a refused repository", fromGit("1"), fromGit("2"), 8],
    ["with another member above an old dependent", beside({}), beside({ dependencies: { x: "1" } }), 2],
    ["that ships a member that only tests had", beside({ dev: legacy }), beside({ dependencies: legacy }), 2],
    ["that ships what only a build script had", beside({ build: legacy }), beside({ dependencies: legacy }), 2],
    [
      "with a second member under a limited ban",
      onlyIn('"*"', beside({})),
      onlyIn('"*"', beside({ dependencies: { x: "1" } })),
      2,
    ],
    [
      "that widens a ban to another member",
      onlyIn('"legacy"', beside({ dependencies: legacy })),
      beside({ dependencies: legacy }),
      2,
    ],
    ["that edits a refused build script", withScript("fn main() {}"), withScript("fn main() { }"), 2],
    ["that asks for a denied feature once more", askingFor([]), askingFor(["all"]), 2],
  ])("%s", async (_, before, after, status) => {
    expect(await check(changed(before, after), ["--since", "HEAD"])).toMatchObject({ status, logs: [] });
  });

  it("and is told what made an old finding worse", async () => {
    const project = changed(beside({ dev: legacy }), beside({ dependencies: legacy }));
    const { stderr } = await deny(project, ["--frozen", "check", "bans", "--since", "HEAD"]);
    expect(stderr).toContain("= new: the member 'model' needs bad 1.0.0 at run time\n");
  });

  it("for what could not be checked, though it could not before either", async () => {
    const undated = using({ x: "1" }, [crate("x")], {
      policy: '[advisories.release-age]\nminimum = "P7D"\nunknown = "deny"',
    });
    const ran = await check(changed(undated, undated), ["advisories", "--since", "HEAD"]);
    expect(ran).toMatchObject({ status: 1, findings: ["error unknown-release-date x@1.0.0"] });
  });

  it("for everything, if the revision cannot be checked", async () => {
    const ran = await check(changed({ ...bad, policy: "typo = 1" }, bad), ["--since", "HEAD"]);
    expect(ran).toMatchObject({ status: 2, logs: [expect.stringContaining("every finding counts as new")] });
  });
});

describe.concurrent("a change to the policy", () => {
  const lenient = (spec: ProjectSpec) => banning("", spec);

  it("that lets its own findings through passes, with a warning", async () => {
    const leaking = using({ bad: "1", leaky: "1" }, [crate("bad"), crate("leaky")]);
    const after = { ...leaking, policy: `advisories.ignore = ["RUSTSEC-2020-0001"]\n${lenient(leaking).policy}` };
    expect(await check(changed(using({}, []), after), ["--since", "HEAD"])).toMatchObject({
      status: 0,
      logs: [expect.stringMatching(/loosens the policy.*'HEAD'.*banned in bad and RUSTSEC-2020-0001 in leaky$/)],
    });
  });

  it("that accepts what was there passes in silence", async () => {
    expect(await check(changed(bad, lenient(bad)), ["--since", "HEAD"])).toMatchObject({ status: 0, logs: [] });
  });

  it("answers for the advisories of a database that it adds", async () => {
    const own = "https://git.example.com/advisories";
    const leaky = using({ leaky: "1" }, [crate("leaky")]);
    const project = changed(leaky, { ...leaky, policy: `advisories.db-urls = ["${RUSTSEC_URL}", "${own}"]` });
    const copy = join(defaultDatabaseOf(project), "..", folderNameOf(own));
    writeFiles(copy, { ...databaseFiles([{ package: "leaky", id: "OWN-2020-0001" }]), ".git/FETCH_HEAD": "" });
    const { status, diagnostics } = await check(project, ["advisories", "--since", "HEAD"]);
    expect(status).toBe(1);
    expect(diagnostics.filter((each) => !("old" in each)).map(({ advisory }) => advisory.id)).toEqual([
      "OWN-2020-0001",
    ]);
  });

  it("that adds a check leaves the findings of the others old", async () => {
    const after = { ...bad, policy: `${POLICY}[vet]`, files: standardStore({}) };
    expect(await check(changed(bad, after), ["--since", "HEAD"])).toMatchObject({
      status: 16,
      logs: [expect.stringContaining("in vet, every finding counts as new")],
    });
  });
});

describe.concurrent("the revision", () => {
  it("is read without git, leaving no trace", async () => {
    const project = changed(bad, bad);
    commitAll(project);
    const temporary = scratch();
    const env = { PATH: "", TMPDIR: temporary, TEMP: temporary };
    expect((await check(project, ["bans", "--since", "main~1"], { env })).status).toBe(0);
    expect([git(project.directory, "status", "--porcelain"), readdirSync(temporary)]).toEqual(["", []]);
  });

  it("supplies the file given to --config", async () => {
    const project = changed({ ...bad, files: { "ci.toml": "" } }, { ...bad, files: { "ci.toml": POLICY } });
    expect((await check(project, ["bans", "--config", "ci.toml", "--since", "HEAD"])).status).toBe(2);
  });

  it.skipIf(process.platform === "win32")("may reach its files through links, submodules and `..`", async () => {
    const files = Object.entries(projectFiles(bad)).map(([path, text]) => [`repo/rust/${path}`, text]);
    const top = scratch({
      ...Object.fromEntries(files),
      "base.toml": POLICY,
      "repo/sub/a.toml": 'extends = ["../../base.toml"]',
    });
    const repository = projectAt(join(top, "repo"));
    renameSync(join(top, "repo/rust/deny.toml"), join(top, "repo/real.toml"));
    writeFiles(repository.directory, { "real.toml": 'extends = ["../sub/a.toml"]' });
    symlinkSync("../real.toml", join(top, "repo/rust/deny.toml"));
    commitAll({ directory: join(top, "repo/sub") });
    commitAll(repository);
    const ran = await check(repository, ["bans", "--since", "HEAD"], { cwd: "rust" });
    expect(ran).toMatchObject({ status: 0, logs: [], diagnostics: [{ code: "banned" }] });
  });

  it("must exist, also in a shallow clone", async () => {
    const project = changed(bad, bad);
    commitAll(project);
    const shallow = projectAt(scratch());
    git(shallow.directory, "clone", "--depth=1", pathToFileURL(project.directory).href, ".");
    const failure = (text: string) => ({ status: 64, logs: [expect.stringContaining(text)] });
    expect(await check(project, ["--since", "nowhere"])).toMatchObject(failure("has no revision 'nowhere'"));
    expect(await check(shallow, ["--since", "HEAD~1"])).toMatchObject(failure("shallow clone"));
    expect(await check(advisoryProject([]), ["--since", "HEAD"])).toMatchObject(failure("needs a git repository"));
  });
});
