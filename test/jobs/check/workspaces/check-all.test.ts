import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { git } from "../../../support/git-server.ts";
import { check, deny } from "../../../support/run.ts";
import { writeFiles } from "../../../support/scratch.ts";
import { commitFirst, filesBelow, severalWorkspaces, using } from "../../../support/several-workspaces.ts";

const ALL = "--all-workspaces";
const BAN = '[bans]\ndeny = ["bad"]\n';
const three = (policy = BAN, files = {}) =>
  severalWorkspaces(
    { ".": using("app", ["good"]), fuzz: using("fuzz", ["bad"]), "tools/gen": using("gen", ["bad", "other"]) },
    { "deny.toml": policy, ...files },
  );
const named = ({ diagnostics }) => diagnostics.map(({ code, workspaces }) => `${code} ${workspaces}`);

describe("one run", () => {
  test("shows a shared finding once, with its workspaces", async () => {
    const project = three();
    const alone = await deny(project, ["--frozen", "check", "bans"]);
    expect([alone.status, alone.stderr]).toEqual([0, expect.stringContaining(`use ${ALL}`)]);
    const ran = await check(project, ["bans", ALL]);
    expect([ran.status, named(ran)]).toEqual([2, ["banned fuzz,tools/gen"]]);
    const { stderr, stdout } = await deny(project, ["--frozen", "check", "bans", ALL]);
    expect(stderr).toContain("in: fuzz (shown here), tools/gen");
    expect(stdout).toBe("bans FAILED\n");
  });

  test("judges each by its nearest policy", async () => {
    const ran = await check(three(BAN, { "fuzz/deny.toml": "" }), ["bans", ALL]);
    expect(named(ran)).toEqual(["banned tools/gen"]);
  });

  test("needs no manifest at the top", async () => {
    const project = severalWorkspaces({ a: using("a", ["bad"]) }, { "deny.toml": `${BAN}[workspaces]` });
    expect(named(await check(project, ["bans"]))).toEqual(["banned a"]);
  });

  test("writes one document, with the fingerprints of a single run", async () => {
    const project = three();
    commitFirst(project);
    const document = async (format: string, ...args: string[]) =>
      (await deny(project, ["--frozen", "-f", format, "check", "bans", ...args])).stdout;
    const [issue, ...others] = JSON.parse(await document("gitlab", ALL));
    const [single] = JSON.parse(await document("gitlab", "--manifest-path", "fuzz/Cargo.toml"));
    expect([issue.fingerprint, issue.workspaces, others]).toEqual([single.fingerprint, ["fuzz", "tools/gen"], []]);
    const { runs } = JSON.parse(await document("sarif", ALL));
    expect(runs.map(({ results }) => results.map(({ message }) => message.text))).toEqual([
      [expect.stringContaining("(in fuzz, tools/gen)")],
    ]);
    expect(await document("html", ALL)).toContain("in 3 workspaces");
  });

  test("a project in an ignored folder is checked, not the repository around it", async () => {
    const project = severalWorkspaces(
      { ok: using("ok", []), junk: using("x", ["bad"]) },
      { "deny.toml": BAN, ".gitignore": "/junk" },
    );
    commitFirst(project);
    expect((await check(project, ["bans", ALL])).status).toBe(0);
    expect((await check(project, ["bans", ALL], { cwd: "junk" })).status).toBe(2);
  });
});

describe("[workspaces]", () => {
  test.each([
    ["", "fuzz,tools/gen"],
    ['exclude = ["tools"]', "fuzz"],
    ['exclude = ["./tools/**"]', "fuzz"],
    ['include = [".", "tools/*"]', "tools/gen"],
    ['include = ["*"]\nexclude = ["fuzz/"]', "tools/gen"],
  ])("%j", async (keys, names) => {
    expect(named(await check(three(`${BAN}[workspaces]\n${keys}`), ["bans"]))).toEqual([`banned ${names}`]);
  });

  test.each([
    ["", 64],
    ['exclude = ["template"]', 0],
  ])("with a manifest that cannot be read, and %j", async (keys, status) => {
    const project = three(`[workspaces]\n${keys}`);
    writeFiles(project.directory, { "template/Cargo.toml": "[package]\nname = {{name}}\n" });
    expect((await check(project, ["bans"])).status).toBe(status);
  });

  test("gives way to --one-workspace, and to a start further down", async () => {
    const project = three(`${BAN}[workspaces]\nexclude = ["fuzz"]`);
    expect((await check(project, ["bans", "--one-workspace"])).status).toBe(0);
    expect(named(await check(project, ["bans"], { cwd: "fuzz" }))).toEqual(["banned undefined"]);
  });

  test.each([
    ['include = [".", "fuz"]', "'fuz' in workspaces.include matches no workspace"],
    ['exclude = ["*"]', "leaves out every workspace"],
  ])("%s is refused", async (keys, message) => {
    const ran = await check(three(`[workspaces]\n${keys}`), ["bans"]);
    expect([ran.status, ran.stderr]).toEqual([64, expect.stringContaining(message)]);
  });
});

describe("unused entries", () => {
  const SKIPS = '[bans]\ndeny = [{ crate = "other", wrappers = ["gen", "nobody"] }]\n';

  test("are those that no workspace under the policy uses", async () => {
    const { diagnostics } = await check(three(SKIPS), ["bans", ALL]);
    expect(diagnostics.map(({ code, labels }) => [code, labels?.[0].span])).toEqual([["unused-wrapper", "nobody"]]);
  });

  test("a workspace that extends the policy counts, and one with its own does not", async () => {
    const count = async (text: string) =>
      (await check(three(SKIPS, { "tools/gen/deny.toml": text }), ["bans", ALL])).diagnostics.length;
    expect([await count('extends = ["../../deny.toml"]'), await count("")]).toEqual([1, 2]);
  });

  test("are not judged while a workspace under the policy is unread", async () => {
    expect(named(await check(three(SKIPS, { "tools/gen/Cargo.lock": "[[" }), ["bans", ALL]))).toEqual([
      "undefined tools/gen",
    ]);
  });
});

describe("a workspace that cannot be checked", () => {
  test.each([
    ["Cargo.toml", "[["],
    ["Cargo.lock", "[["],
    ["deny.toml", "[["],
    ["deny.toml", "unknown = 1"],
  ])("for its %s with %j, fails the run and hides nothing", async (file, text) => {
    const ran = await deny(three(BAN, { [`fuzz/${file}`]: text }), ["--frozen", "check", "bans", ALL]);
    expect([ran.status, ran.stdout]).toEqual([64, "bans FAILED, 1 workspace NOT CHECKED\n"]);
    expect(ran.stderr).toContain("the workspace fuzz was not checked");
  });

  test("for want of a lockfile is in every format, and gets none", async () => {
    const project = three("");
    rmSync(join(project.directory, "fuzz/Cargo.lock"));
    for (const format of ["human", "json", "sarif", "gitlab", "github", "html"]) {
      const ran = await deny(project, ["--offline", "-f", format, "check", "bans", ALL]);
      const text = format === "human" || format === "json" ? ran.stderr : ran.stdout;
      expect([ran.status, text]).toEqual([64, expect.stringContaining("fuzz/Cargo.lock does not exist")]);
      expect(text).not.toContain('"type":"summary"');
    }
    expect(existsSync(join(project.directory, "fuzz/Cargo.lock"))).toBe(false);
  });
});

describe("a change", () => {
  test("is blamed only for the workspaces that it brings a finding to", async () => {
    const project = three();
    commitFirst(project);
    rmSync(join(project.directory, "tools"), { recursive: true });
    expect((await check(project, ["bans", ALL, "--since", "HEAD"])).status).toBe(0);
    writeFiles(project.directory, filesBelow("fresh", using("fresh", ["bad"])));
    const ran = await check(project, ["bans", ALL, "--since", "HEAD"]);
    expect([ran.status, ran.diagnostics.map(({ old, workspaces }) => [old, workspaces])]).toEqual([
      2,
      [
        [undefined, ["fresh"]],
        [true, ["fuzz"]],
      ],
    ]);
  });

  test("is read from the index under --staged", async () => {
    const project = severalWorkspaces({ a: using("a", []) }, { "deny.toml": `${BAN}[workspaces]` });
    commitFirst(project);
    writeFiles(project.directory, filesBelow("fresh", using("fresh", ["bad"])));
    expect((await check(project, ["bans", "--staged"])).status).toBe(0);
    git(project.directory, "add", ".");
    expect(named(await check(project, ["bans", "--staged"]))).toEqual(["banned fresh"]);
  });
});

describe("a change that takes a finding out of sight", () => {
  const TABLE = `${BAN}[workspaces]\nexclude = ["fixtures"]\n`;
  function committed(files = {}) {
    const project = severalWorkspaces(
      { ".": using("app", []), fuzz: using("fuzz", []), "fixtures/a": using("a", []) },
      { "deny.toml": TABLE, ...files },
    );
    commitFirst(project);
    return project;
  }
  const addBad = (project, folder = "fuzz") =>
    writeFiles(project.directory, filesBelow(folder, using("fuzz", ["bad"])));
  const logs = async (project, args = [], options = {}) =>
    (await check(project, ["bans", "--since", "HEAD", ...args], options)).logs;

  test.each(["vendor/fuzz", "fixtures/fuzz"])("by moving its workspace to %s is pointed out", async (place) => {
    const project = committed();
    addBad(project);
    mkdirSync(dirname(join(project.directory, place)), { recursive: true });
    renameSync(join(project.directory, "fuzz"), join(project.directory, place));
    expect(await logs(project)).toEqual(["the workspace fuzz, which 'HEAD' has, was removed or moved"]);
  });

  test("by marking it as vendored is pointed out, and a cache tag hides nothing that git tracks", async () => {
    const project = committed();
    addBad(project);
    writeFiles(project.directory, { "fuzz/CACHEDIR.TAG": "" });
    expect(named(await check(project, ["bans"]))).toEqual(["banned fuzz"]);
    writeFiles(project.directory, { "fuzz/.cargo-checksum.json": "{}" });
    expect(await logs(project)).toEqual([expect.stringContaining("the search leaves out its folder")]);
  });

  test("is not suspected for what was left out before, wherever the run starts", async () => {
    const project = committed({
      "fuzz/deny.toml": "",
      ...filesBelow("vendor/x", using("x", [])),
      ...filesBelow("fixtures/b", using("b", [])),
    });
    for (const folder of ["vendor", "fixtures/b"]) rmSync(join(project.directory, folder), { recursive: true });
    writeFiles(project.directory, { "fuzz/deny.toml": "[bans]" });
    expect([await logs(project), await logs(project, [ALL], { cwd: "fuzz" })]).toEqual([[], []]);
  });

  test("by deleting a stricter policy below the top is pointed out", async () => {
    const project = committed({ "deny.toml": "[workspaces]", "fuzz/deny.toml": BAN });
    addBad(project);
    rmSync(join(project.directory, "fuzz/deny.toml"));
    expect(await logs(project)).toEqual([expect.stringContaining("would refuse what it adds: banned in bad")]);
  });

  test.each([
    ["fresh/deny.toml", ""],
    ["deny.toml", TABLE.replace(BAN, "")],
  ])("in a new workspace, by a laxer %s, is pointed out", async (file, text) => {
    const project = committed();
    writeFiles(project.directory, { [file]: text, ...filesBelow("fresh", using("fresh", [])) });
    expect(await logs(project)).toEqual([]);
    addBad(project, "fresh");
    expect(await logs(project)).toEqual([expect.stringContaining("would refuse what it adds: banned in bad")]);
  });

  test("by dropping the table is pointed out, whichever checks run", async () => {
    const project = committed();
    writeFiles(project.directory, { "deny.toml": BAN });
    expect(await logs(project)).toEqual([expect.stringContaining("had [workspaces]")]);
  });
});

describe("--staged", () => {
  test("leaves out a submodule, as a plain run does", async () => {
    const project = severalWorkspaces({ ".": using("app", []), sub: using("sub", ["bad"]) }, { "deny.toml": BAN });
    commitFirst({ ...project, directory: join(project.directory, "sub") });
    commitFirst(project);
    expect(await check(project, ["bans", ALL, "--staged"])).toMatchObject({ status: 0, diagnostics: [], logs: [] });
  });

  test("names files of the work tree, not of its copy", async () => {
    const project = three("");
    commitFirst(project);
    writeFiles(project.directory, { "fuzz/Cargo.toml": "[package]", "deny.toml": BAN });
    writeFiles(project.directory, filesBelow("fresh", using("fresh", ["bad"])));
    git(project.directory, "add", ".");
    const run = async (...args) => (await deny(project, ["--frozen", "check", "bans", "--staged", ...args])).stderr;
    const all = await run(ALL);
    expect(all).toContain(`was not checked: ${join("fuzz", "Cargo.toml")}:`);
    expect(all).toContain(`: ${join(project.directory, "fresh", "Cargo.toml")}`);
    expect(await run("--manifest-path", "fuzz/Cargo.toml")).toContain(`error: ${join(project.directory, "fuzz")}`);
  });
});
