import { existsSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { type GitReference, gitSource } from "../../../src/project/cargo/source.ts";
import { git, makeRepository, serveGit } from "../../support/git-server.ts";
import { makeMachine } from "../../support/machine.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

const manifest = (name: string, license: string) => `[package]\nname = "${name}"\nversion = "1.0.0"\n${license}\n`;
const workspace = (license: string) =>
  `[workspace]\nmembers = ["crates/*"]\n[workspace.package]\nlicense = "${license}"\n`;
const NO_PROGRAMS = { PATH: "" };

async function setUp() {
  const repository = makeRepository({
    "Cargo.toml": workspace("MIT"),
    LICENSE: "the license",
    "crates/lamp/Cargo.toml": manifest("lamp", "license.workspace = true"),
    "crates/lamp/src/lib.rs": "",
  });
  const repositories = { "group/lamps": repository.directory };
  const server = await serveGit(repositories);
  const url = `${server.url}/group/lamps`;
  const at = (commit: string, reference: GitReference = { kind: "default" }, name = "lamp") => [
    { name, version: "1.0.0", source: gitSource(url, reference, commit) },
  ];
  return { repository, repositories, server, url, at, machine: makeMachine(NO_PROGRAMS) };
}

test("a crate in a subfolder is read at the locked commit with what it inherits, and then offline", async () => {
  const { repository, at, machine } = await setUp();
  const second = repository.commit({ "Cargo.toml": workspace("Zlib") });
  const packages = [...at(repository.first), ...at(second)];
  const licenses = [{ license: "MIT" }, { license: "Zlib" }];
  await expect(machine.startOffline().store.facts(packages)).rejects.toThrow("and 1 more are not downloaded");
  expect(await machine.start().store.facts(packages)).toMatchObject(licenses);
  expect(await machine.startOffline().store.facts(packages)).toMatchObject(licenses);
  expect(existsSync(machine.cargoHome)).toBe(false);
});

test.each([
  ["refs/pull/7/head", { kind: "rev", name: "refs/pull/7/head" }],
  ["refs/heads/topic/x", { kind: "branch", name: "topic/x" }],
  ["refs/tags/v1", { kind: "rev", name: "abc1234" }],
] as const)("a commit behind the tip of %s is found", async (name, reference) => {
  const { repository, at, machine } = await setUp();
  repository.git("checkout", "-q", "--detach");
  const wanted = repository.commit({ "Cargo.toml": workspace("Zlib") });
  repository.git("update-ref", name, repository.commit({ "Cargo.toml": workspace("ISC") }));
  repository.git("checkout", "-q", "main");
  expect(await machine.start().store.facts(at(wanted, reference))).toMatchObject([{ license: "Zlib" }]);
});

test("submodules are checked out, by relative address too, unless they are switched off", async () => {
  const { repository, repositories, at, machine } = await setUp();
  const inner = makeRepository({ "Cargo.toml": manifest("inner", 'license = "ISC"') });
  repositories["group/inner"] = inner.directory;
  writeFiles(repository.directory, {
    "crates/lamp/Cargo.toml": manifest("lamp", '[dependencies]\ninner.path = "../../deps/a"'),
    ".gitmodules":
      '[submodule "a"]\npath = deps/a\nurl = ../inner.git\n[submodule "b"]\npath = deps/b\nurl = ../gone\nupdate = none\n',
  });
  repository.git("add", ".");
  for (const path of ["deps/a", "deps/b"])
    repository.git("update-index", "--add", "--cacheinfo", `160000,${inner.first},${path}`);
  repository.git("commit", "-m", "Add submodules");
  inner.commit({ "Cargo.toml": "moved on" });
  const packages = at(repository.git("rev-parse", "HEAD"), undefined, "inner");
  expect(await machine.start().store.facts(packages)).toMatchObject([{ license: "ISC" }]);

  writeFiles(repository.directory, {
    ".gitmodules": `[submodule "a"]\npath = deps/a\nurl = ${pathToFileURL(inner.directory)}\n`,
  });
  repository.git("add", ".gitmodules");
  repository.git("commit", "-m", "Point at this machine");
  await expect(machine.start().store.facts(at(repository.git("rev-parse", "HEAD")))).rejects.toThrow(
    "not a remote address",
  );
});

test.skipIf(process.platform === "win32")("links and `..` reach the repository and nothing beyond", async () => {
  const { repository, at, machine } = await setUp();
  const secret = join(scratch({ secret: "secret" }), "secret");
  const links = { inside: "../../LICENSE", absolute: secret, top: "../..", chained: "top/../.writable" };
  for (const [name, target] of Object.entries(links))
    symlinkSync(target, join(repository.directory, "crates/lamp", name));
  const [files] = await machine.start().store.files(at(repository.commit()));
  expect([files.read("inside"), files.read("../../LICENSE")].map(String)).toEqual(["the license", "the license"]);
  for (const path of ["absolute", "chained", secret, "../../../.writable"]) expect(files.read(path)).toBeUndefined();
});

test.each(["checkouts", "db"])("Cargo's git/%s serve offline", async (area) => {
  const { repository, at, machine } = await setUp();
  const folder = join(machine.cargoHome, "git", area, "lamps-0123456789abcdef");
  const checkout = join(folder, repository.first.slice(0, 7));
  git(machine.home, "clone", "-q", repository.directory, ...(area === "db" ? ["--bare", folder] : [checkout]));
  if (area === "checkouts") {
    await expect(machine.startOffline().store.facts(at(repository.first))).rejects.toThrow("not downloaded");
    writeFileSync(join(checkout, ".cargo-ok"), "");
  }
  expect(await machine.startOffline().store.facts(at(repository.first))).toMatchObject([{ license: "MIT" }]);
});

test("a damaged checkout is fetched again; without a cache it lasts for the run", async () => {
  const { repository, at, machine } = await setUp();
  const [first] = await machine.start().store.files(at(repository.first));
  rmSync(join(first.directory, "../../LICENSE"));
  await expect(machine.startOffline().store.files(at(repository.first))).rejects.toThrow("not downloaded");
  await machine.start().store.files(at(repository.first));
  expect(`${first.read("../../LICENSE")}`).toBe("the license");

  const { store } = machine.start({ DENY_NO_CACHE: "1" });
  const [passing] = await store.files(at(repository.first));
  expect(`${passing.read("../../LICENSE")}`).toBe("the license");
  await store.close();
  expect(existsSync(passing.directory)).toBe(false);
});

test("a missing commit, package or repository is named", async () => {
  const { repository, server, at, machine } = await setUp();
  const facts = (packages) => machine.start().store.facts(packages);
  await expect(facts(at("1".repeat(40)))).rejects.toThrow(`has no commit ${"1".repeat(40)}`);
  await expect(facts(at("../../x"))).rejects.toThrow("names no full commit id");
  await expect(facts(at(repository.first, undefined, "other"))).rejects.toThrow("has no package other 1.0.0");
  server.fail(/./, { status: 404 });
  await expect(facts(at(repository.commit()))).rejects.toThrow("status 404");
});

test("a repository's files are read at a tag, which is remembered for offline runs", async () => {
  const { repository, url, machine } = await setUp();
  repository.git("tag", "-a", "v1", "-m", "One");
  repository.commit({ LICENSE: "changed" });
  for (const { store } of [machine.start(), machine.startOffline()]) {
    expect(`${(await store.repositoryFiles(url, "v1")).read("LICENSE")}`).toBe("the license");
  }
  await expect(machine.start().store.repositoryFiles(url, "v2")).rejects.toThrow("no tag or branch 'v2'");
});

test("a server is asked as git asks, and serves a branch although its HEAD names none", async () => {
  const { repository, server, at, machine } = await setUp();
  repository.git("symbolic-ref", "HEAD", "refs/heads/unborn");
  const { store } = machine.start({ CARGO_HTTP_USER_AGENT: "other" });
  expect(await store.facts(at(repository.first, { kind: "branch", name: "main" }))).toMatchObject([{ license: "MIT" }]);
  expect(server.requests.map(({ headers }) => headers["user-agent"]?.slice(0, 4))).toEqual(["git/", "git/"]);
});

test.skipIf(process.platform === "win32")("names that only Windows cannot hold are checked out", async () => {
  const { repository, at, machine } = await setUp();
  const names = ["a:b.txt", "back\\slash", "line\nfeed", "aux"];
  const commit = repository.commit(Object.fromEntries(names.map((name) => [`crates/lamp/${name}`, name])));
  const [files] = await machine.start().store.files(at(commit));
  expect(names.map((name) => `${files.read(name)}`)).toEqual(names);
});

test.each(["..", ".", ".GIT", ".git. ", "git~1", ".g\u200cit", "..\\up"])(
  "a file named %j is refused",
  async (name) => {
    const { repository, at, machine } = await setUp();
    const blob = Buffer.from(repository.git("rev-parse", "HEAD:LICENSE"), "hex");
    const listing = join(scratch({ tree: Buffer.concat([Buffer.from(`100644 ${name}\0`), blob]) }), "tree");
    const tree = repository.git("hash-object", "-t", "tree", "-w", "--literally", listing);
    const commit = repository.git("commit-tree", "-m", "Odd", tree);
    repository.git("update-ref", "refs/heads/odd", commit);
    await expect(machine.start().store.facts(at(commit))).rejects.toThrow("an unsafe path");
  },
);

test("several copies of a package are reported on every run, and a single one is not", async () => {
  const { repository, at, machine } = await setUp();
  const twice = repository.commit({ "sample/Cargo.toml": manifest("lamp", ""), "sample/src/lib.rs": "" });
  for (const [commit, count] of [
    [repository.first, 0],
    [twice, 1],
    [twice, 1],
  ] as const) {
    const { store, logs } = machine.start();
    expect(await store.facts(at(commit))).toMatchObject([{ license: "MIT" }]);
    await store.files(at(commit));
    await store.close();
    expect(logs.filter((line) => /^warn .*several copies of lamp 1.0.0.*not sample$/.test(line))).toHaveLength(count);
  }
});

test("a repository may not take a package from this machine", async () => {
  const { repository, at, machine } = await setUp();
  const outside = scratch({ "Cargo.toml": manifest("inner", ""), "src/lib.rs": "" });
  const commit = repository.commit({
    "crates/lamp/Cargo.toml": manifest("lamp", `[dependencies]\ninner.path = '${outside}'`),
  });
  await expect(machine.start().store.facts(at(commit, undefined, "inner"))).rejects.toThrow("outside the repository");
});

test("a submodule's address may be relative to one in scp's form", async () => {
  const { repository, repositories, server, at, machine } = await setUp();
  const [middle, inner] = [makeRepository({}), makeRepository({ NOTICE: "innermost" })];
  Object.assign(repositories, { "group/middle": middle.directory, "group/inner": inner.directory });
  let commit = inner.first;
  for (const [parent, url] of [
    [middle, "../inner"],
    [repository, "git@127.0.0.1:group/middle"],
  ] as const) {
    parent.commit({ ".gitmodules": `[submodule "a"]\npath = a\nurl = ${url}\n` });
    parent.git("update-index", "--add", "--cacheinfo", `160000,${commit},a`);
    parent.git("commit", "-m", "Add a submodule");
    commit = parent.git("rev-parse", "HEAD");
  }
  writeFiles(machine.home, { ".gitconfig": `[url "${server.url}/"]\ninsteadOf = git@127.0.0.1:` });
  const [files] = await machine.start().store.files(at(commit));
  expect(`${files.read("../../a/a/NOTICE")}`).toBe("innermost");
});
