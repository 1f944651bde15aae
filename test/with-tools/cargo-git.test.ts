import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { makeCertificate } from "../support/certificate.ts";
import { makeRepository, serveGit } from "../support/git-server.ts";
import { projectAt } from "../support/project.ts";
import { sourceFiles } from "../support/project-packages.ts";
import { serveHttpProxy, serveSocksProxy } from "../support/proxies.ts";
import { LAYOUTS, packageIn } from "../support/repository-layouts.ts";
import { deny, runProgram } from "../support/run.ts";
import { scratch, writeFiles } from "../support/scratch.ts";
import { licensesByBoth, type Trial } from "./beside-cargo.ts";

test.each(LAYOUTS)("Cargo takes the copy that the layouts name: %s", async (_, files, folder) => {
  const git = `${pathToFileURL(makeRepository(files).directory)}`;
  const project = projectAt(scratch(sourceFiles({ name: "app", dependencies: { leaf: { git } } })));
  const { stdout, stderr } = await runProgram("cargo", ["metadata", "--format-version=1"], project);
  // A package without a library is left out of the metadata, and shows only in the warning about its copies.
  const taken = /"description":"(.*?)"/.exec(stdout) ?? /in favor of .*[\\/](\w+)[\\/]Cargo.toml/.exec(stderr);
  expect(taken?.[1], stderr).toBe(folder);
});

const leaf = (license: string, rest = "", folder = ".") => packageIn(folder, "leaf", `license = "${license}"\n${rest}`);

async function expectBoth(licenses: string, trial: Trial) {
  const { output, ...found } = await licensesByBoth(trial);
  expect(found, output).toEqual({ cargo: licenses, deny: licenses });
}

async function setUp(login?: string, tls?: { key: string; cert: string }) {
  const [repository, inner] = [makeRepository(leaf("Zlib")), makeRepository(packageIn(".", "twig", 'license = "ISC"'))];
  const repositories = { "org/leaf": repository.directory, "org/twig": inner.directory };
  const server = await serveGit(repositories, login, tls);
  const addSubmodule = (to: typeof repository, path: string, url: string, commit: string, rest = "") => {
    writeFiles(to.directory, { ".gitmodules": `[submodule "named apart"]\npath = ${path}\nurl = ${url}\n${rest}` });
    to.git("add", ".");
    to.git("update-index", "--add", "--cacheinfo", `160000,${commit},${path}`);
    to.git("commit", "-m", "Add a submodule");
    return to.git("rev-parse", "HEAD");
  };
  return { repository, inner, repositories, server, git: `${server.url}/org/leaf`, addSubmodule };
}

describe.each([{}, { CARGO_NET_GIT_FETCH_WITH_CLI: "true" }])("with %j both find", (variables) => {
  test.each([
    ["the default branch", () => ({})],
    ["a branch with odd signs", () => ({ branch: "topic/a+b#c" })],
    ["an annotated tag", () => ({ tag: "v1" })],
    ["a tag by rev", () => ({ rev: "v1" })],
    ["a short id", (commit: string) => ({ rev: commit.slice(0, 8) })],
    ["a pull request", () => ({ rev: "refs/pull/1/head" })],
  ])("the locked commit of %s that has moved on", async (_, reference) => {
    const { repository, git } = await setUp();
    const mark = () => {
      repository.git("tag", "-fam", "One", "v1");
      for (const name of ["refs/heads/topic/a+b#c", "refs/pull/1/head"]) repository.git("update-ref", name, "HEAD");
    };
    mark();
    const afterLocking = () => [repository.commit(leaf("ISC")), mark()];
    await expectBoth("Zlib", { leaf: { git, ...reference(repository.first) }, variables, afterLocking });
  });

  test("a commit that only a detached HEAD leads to", async () => {
    const { repository, git } = await setUp();
    repository.git("checkout", "--detach");
    const rev = repository.commit(leaf("ISC"));
    repository.commit(leaf("0BSD"));
    await expectBoth("ISC", { leaf: { git, rev }, variables });
  });

  test("no commit that was pushed away", async () => {
    const { repository, git } = await setUp();
    const afterLocking = () => {
      repository.git("commit", "--amend", "-m", "Other");
      repository.git("reflog", "expire", "--expire=now", "--all");
      repository.git("gc", "--prune=now");
    };
    await expectBoth("fails", { leaf: { git }, variables, afterLocking });
  });

  test("a repository that has moved", async () => {
    const { server, git } = await setUp();
    server.fail(/^\/old/, { status: 301, headers: { location: `${git}/info/refs?service=git-upload-pack` } });
    await expectBoth("Zlib", { leaf: { git: `${server.url}/old` }, variables });
  });
});

test.each([
  ["a relative address", "../twig", ""],
  ["a git+ssh address", "git+ssh://127.0.0.1/org/twig", ""],
  ["quotes and comments", '"../twig" ; why', "shallow\nbranch = gone"],
])("both check out a submodule with %s", async (_, url, rest) => {
  const { repository, inner, server, git, addSubmodule } = await setUp();
  writeFiles(repository.directory, leaf("Zlib", '[dependencies]\ntwig.path = "sub"'));
  addSubmodule(repository, "sub", url, inner.first, rest);
  inner.commit({ "Cargo.toml": "moved on" });
  const rules = `[url "${server.url}/"]\ninsteadOf = git+ssh://127.0.0.1/\n`;
  await expectBoth("ISC Zlib", { leaf: { git }, files: { ".gitconfig": rules } });
});

test("both check out a submodule's submodule", async () => {
  const { repository, inner, repositories, git, addSubmodule } = await setUp();
  const middle = makeRepository({});
  repositories["org/middle"] = middle.directory;
  writeFiles(repository.directory, leaf("Zlib", '[dependencies]\ntwig.path = "a/b"'));
  addSubmodule(repository, "a", "../middle", addSubmodule(middle, "b", "../twig", inner.first));
  await expectBoth("ISC Zlib", { leaf: { git } });
});

test("neither searches a submodule, but both search a folder that is one no more", async () => {
  const { repository, inner, git, addSubmodule } = await setUp();
  repository.commit(leaf("Zlib", "", "z"), ["Cargo.toml"]);
  addSubmodule(repository, "a", "../twig", inner.commit(leaf("ISC")));
  await expectBoth("Zlib", { leaf: { git } });
  repository.git("rm", "--cached", "a");
  repository.commit(leaf("0BSD", "", "a"));
  await expectBoth("0BSD", { leaf: { git } });
});

test.runIf(process.platform === "linux")("both check out odd names, and follow a path through a link", async () => {
  const { repository, git } = await setUp();
  symlinkSync(".hidden", join(repository.directory, "link"));
  for (const byte of [0xe8, 0xe9]) writeFileSync(Buffer.from([...Buffer.from(`${repository.directory}/`), byte]), "");
  const twig = packageIn(".hidden", "twig", 'license = "ISC"');
  repository.commit({
    ...leaf("Zlib", '[dependencies]\ntwig.path = "link"'),
    ...twig,
    "data/a\\b": "",
    ".cargo-ok": "",
  });
  await expectBoth("ISC Zlib", { leaf: { git } });
});

test.each([
  ["the XDG file", { ".config/git/config": "RULE" }],
  ["a nested include", { ".gitconfig": "[include]\npath = ~/a/b", "a/b": "[include]\npath = c", "a/c": "RULE" }],
  ["an includeIf for Cargo's folders", { ".gitconfig": '[includeIf "gitdir:**/git/db/**"]\npath = a', a: "RULE" }],
])("both follow insteadOf in %s", async (_, texts) => {
  const { server } = await setUp();
  const rule = `[url "${server.url}/org/"]\ninsteadOf = ${server.url}/absent/\n`;
  const files = Object.fromEntries(Object.entries(texts).map(([path, text]) => [path, text.replace("RULE", rule)]));
  await expectBoth("Zlib", {
    leaf: { git: `${server.url}/absent/leaf` },
    files,
    variables: { XDG_CONFIG_HOME: undefined },
  });
});

test("both log in by the address, or by a rule that adds the login", async () => {
  const { server, git } = await setUp("me:p@ss");
  const withLogin = (url: string) => url.replace("//", "//me:p%40ss@");
  await expectBoth("Zlib", { leaf: { git: withLogin(git) } });
  const files = { ".gitconfig": `[url "${withLogin(server.url)}/"]\ninsteadOf = ${server.url}/\n` };
  await expectBoth("Zlib", { leaf: { git }, files });
});

test("both log in by a credential helper", async () => {
  const tls = makeCertificate();
  const { git } = await setUp("me:pw", tls);
  const helper = '[credential]\nhelper = "!f() { echo username=me; echo password=pw; }; f"\n';
  const files = { "ca.pem": tls.cert, ".gitconfig": helper };
  await expectBoth("Zlib", {
    leaf: { git: git.replace("127.0.0.1", "localhost") },
    files,
    variables: { SSL_CERT_FILE: "~/ca.pem" },
  });
});

test("both fetch with Cargo's authorities and through its proxies", async () => {
  const tls = makeCertificate();
  const { git } = await setUp(undefined, tls);
  for (const CARGO_HTTP_PROXY of [(await serveHttpProxy()).url, `socks5h://${(await serveSocksProxy()).authority}`]) {
    const variables = { CARGO_HTTP_CAINFO: "~/ca.pem", CARGO_HTTP_PROXY };
    await expectBoth("Zlib", { leaf: { git }, files: { "ca.pem": tls.cert }, variables });
  }
});

test("both fetch from a folder with a blank in its name, under a hook's variables and odd settings", async () => {
  const { repository } = await setUp();
  const directory = join(scratch(), "a b");
  repository.git("worktree", "add", "-b", "side", directory);
  await expectBoth("Zlib", {
    leaf: { git: `${pathToFileURL(directory)}` },
    files: {
      ".gitconfig":
        "[core]\nabbrev = 4\nautocrlf = true\n[safe]\nbareRepository = explicit\n[init]\ntemplateDir = /absent\n",
    },
    variables: { GIT_DIR: "~/absent", GIT_INDEX_FILE: "~/absent" },
  });
});

test("two locked commits of one branch are refused, since Cargo builds from only one of them", async () => {
  const repository = makeRepository(leaf("MIT", "", "leaf"));
  const git = `${pathToFileURL(repository.directory)}`;
  const project = projectAt(scratch({ "deny.toml": '[licenses]\nallow = ["MIT"]\n' }));
  const lock = async (dependencies: Record<string, object>) => {
    writeFiles(project.directory, sourceFiles({ name: "app", dependencies }));
    await runProgram("cargo", ["fetch"], project);
  };
  const check = () => deny(project, ["--locked", "check", "licenses"]);
  await lock({ leaf: { git } });
  repository.commit({ ...leaf("Zlib", "", "leaf"), ...packageIn("twig", "twig", 'license = "MIT"') });
  const middle = makeRepository(packageIn(".", "middle", `license = "MIT"\n[dependencies]\ntwig.git = "${git}"`));
  await lock({ leaf: { git }, middle: { git: `${pathToFileURL(middle.directory)}` } });
  expect((await runProgram("cargo", ["tree", "--locked", "-f{l}"], project)).stdout).toContain("Zlib");
  expect(await check()).toMatchObject({ status: 64, stderr: expect.stringContaining("cargo update twig@1.0.0") });

  const { stdout } = await runProgram("cargo", ["vendor", "--locked"], project);
  writeFiles(project.directory, { ".cargo/config.toml": stdout });
  expect(await check()).toMatchObject({ status: 4 });

  writeFiles(project.directory, { ".cargo/config.toml": "" });
  await runProgram("cargo", ["update", "twig@1.0.0"], project);
  expect(await check()).toMatchObject({ status: 4 });
});
