import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { syncBranch } from "../../../src/base/git/branch-clone.ts";
import { lastFetchedAt } from "../../../src/base/git/clone-state.ts";
import { quickHeadCommit } from "../../../src/base/git/head-commit.ts";
import { git, makeRepository, serveGit } from "../../support/git-server.ts";
import { LOGIN_PAGE, serve } from "../../support/http-server.ts";
import { makeMachine } from "../../support/machine.ts";
import { writeFiles } from "../../support/scratch.ts";

async function setUp(login?: string) {
  const upstream = makeRepository({ "a/one.md": "one", "two.md": "two" });
  const server = await serveGit({ db: upstream.directory }, login);
  const machine = makeMachine();
  const directory = join(machine.home, "dbs", "db");
  const sync = (options = {}, variables = {}) =>
    syncBranch(machine.start(variables), { directory, url: `${server.url}/db`, branch: "main", maxAge: 0, ...options });
  return { upstream, server, machine, directory, sync, read: (path) => readFileSync(join(directory, path), "utf8") };
}

describe("a branch clone", () => {
  test("is made without the git program, and git can go on with it", async () => {
    const { upstream, directory, sync, read } = await setUp();
    await sync({}, { PATH: "" });
    expect(read("a/one.md")).toBe("one");
    expect(git(directory, "status", "--porcelain")).toBe("");
    expect(git(directory, "rev-parse", "HEAD", "--is-shallow-repository")).toBe(`${upstream.first}\ntrue`);
    expect(await quickHeadCommit(directory)).toMatchObject({ id: upstream.first, committedAt: expect.any(Date) });
    upstream.commit({}, ["two.md"]);
    git(directory, "fetch", "--depth=1", "-u", upstream.directory, "+main:main");
    git(directory, "reset", "--hard");
    expect(readdirSync(directory)).toEqual([".git", "a"]);
  });

  test("follows additions, removals and a file that becomes a directory", async () => {
    const { upstream, directory, sync, read, machine } = await setUp();
    await sync();
    upstream.commit({ a: "now a file", "two.md/deep/inner": "inner" }, ["a", "two.md"]);
    await sync();
    expect([read("a"), read("two.md/deep/inner")]).toEqual(["now a file", "inner"]);
    upstream.commit({}, ["a"]);
    await sync();
    expect(existsSync(join(directory, "a"))).toBe(false);
    expect(git(directory, "status", "--porcelain")).toBe("");
    expect(readdirSync(join(machine.home, "dbs"))).toEqual(["db"]);
  });

  test("is left alone while fresh, and costs one request while unchanged", async () => {
    const { server, sync } = await setUp();
    await sync();
    server.requests.length = 0;
    await sync({ maxAge: 60_000 });
    expect(server.requests).toHaveLength(0);
    await sync();
    expect(server.requests).toHaveLength(1);
  });

  test("is fetched once by runs that start together", async () => {
    const { server, sync } = await setUp();
    await Promise.all(Array.from({ length: 8 }, () => sync({ maxAge: 60_000 })));
    expect(server.requests.filter(({ method }) => method === "POST")).toHaveLength(1);
  });

  test.each([
    ["a changed file", (directory) => writeFileSync(join(directory, "two.md"), "")],
    ["a missing folder", (directory) => rmSync(join(directory, "a"), { recursive: true })],
    ["a missing .git", (directory) => rmSync(join(directory, ".git"), { recursive: true })],
    ["a garbled HEAD", (directory) => writeFileSync(join(directory, ".git", "HEAD"), "\0\0\0")],
  ])("recovers from %s", async (_, damage) => {
    const { directory, sync } = await setUp();
    await sync();
    damage(directory);
    await sync();
    expect(git(directory, "status", "--porcelain")).toBe("");
  });

  test("is fetched again, however fresh, once a file is lost", async () => {
    const { directory, sync, read } = await setUp();
    await sync();
    rmSync(join(directory, "two.md"));
    await sync({ maxAge: 60_000 });
    expect(read("two.md")).toBe("two");
  });

  test.each(["reset", "cut", { status: 500 }, LOGIN_PAGE] as const)("stays as it was after %j", async (fault) => {
    const { upstream, server, directory, sync, read } = await setUp();
    await sync();
    const fetched = lastFetchedAt(directory);
    upstream.commit({ "two.md": "new" });
    server.fail(/upload-pack$/, fault);
    await expect(sync()).rejects.toMatchObject({ name: "Failure", message: expect.stringMatching(/^cannot fetch/) });
    expect([read("two.md"), lastFetchedAt(directory)]).toEqual(["two", fetched]);
    server.heal();
    await sync();
    expect(read("two.md")).toBe("new");
  });

  test.each(["", "0008NAK\n", "0008NAK\n0011\x01PACK\0\0\0\x02\0\0\0\x090000", "garbage"])(
    "fails on the complete but senseless answer %j",
    async (body) => {
      const { server, directory, sync } = await setUp();
      server.fail(/\/git-upload-pack$/, { headers: { "content-type": "application/x-git-upload-pack-result" }, body });
      await expect(sync()).rejects.toMatchObject({ name: "Failure" });
      expect(existsSync(directory)).toBe(false);
    },
  );

  test("names a missing branch", async () => {
    const { sync } = await setUp();
    await expect(sync({ branch: "trunk" })).rejects.toThrow("has no branch trunk");
  });
});

describe("a clone that another made", () => {
  async function cloned(...flags: string[]) {
    const made = await setUp();
    const { upstream, machine, directory, server } = made;
    upstream.commit({ "second.md": "" });
    git(machine.home, "clone", "-q", ...flags, pathToFileURL(upstream.directory).href, directory);
    git(directory, "remote", "set-url", "origin", `${server.url}/db.git`);
    upstream.commit({ "two.md": "new", "b/three.md": "three" }, ["a"]);
    return made;
  }

  test.each([
    [[], false, "4"],
    [[], true, "4"],
    [["--depth=1"], false, "1"],
    [["--depth=1"], true, "1"],
  ])("with %j is moved forward in place (git program: %s)", async (flags, useProgram, commits) => {
    const { upstream, directory, sync, read } = await cloned(...flags);
    git(directory, "branch", "draft");
    writeFiles(directory, { "mine/notes.txt": "mine", "a/own.txt": "own" });
    await sync({ isUserChosen: true, useProgram, branch: undefined });
    upstream.commit({ "two.md": "newer" });
    await sync({ isUserChosen: true, useProgram, branch: undefined });
    expect([read("two.md"), read("b/three.md"), read("a/own.txt")]).toEqual(["newer", "three", "own"]);
    expect(git(directory, "status", "--porcelain")).toBe("?? a/\n?? mine/");
    expect(git(directory, "rev-list", "--count", "HEAD")).toBe(commits);
    expect(git(directory, "branch")).toBe("draft\n* main");
  });

  test.each([
    ["is a clone of", (directory) => git(directory, "remote", "set-url", "origin", "/elsewhere")],
    ["has an uncommitted change to two.md", (directory) => writeFiles(directory, { "two.md": "own" })],
    ["has an uncommitted change to work.txt", (directory) => git(directory, "add", "work.txt")],
    ["has commits of its own", (directory) => git(directory, "commit", "--allow-empty", "-m", "Mine")],
    ["has b/three.md", (directory) => writeFiles(directory, { "b/three.md": "mine" })],
    ["is not a git clone", (directory) => rmSync(join(directory, ".git"), { recursive: true })],
  ])("and that %s is refused, or kept aside if the place is ours", async (obstacle, change) => {
    const { directory, sync, read, machine } = await cloned();
    writeFiles(directory, { "work.txt": "mine" });
    change(directory);
    const before = read("two.md");
    await expect(sync({ isUserChosen: true })).rejects.toThrow(obstacle);
    expect(read("two.md")).toBe(before);
    await sync();
    const [kept] = readdirSync(join(machine.home, "dbs")).filter((name) => name.includes("kept"));
    expect([read("two.md"), read(`../${kept}/two.md`), read(`../${kept}/work.txt`)]).toEqual(["new", before, "mine"]);
  });

  test("includes one of ours that the user has named and edited", async () => {
    const { directory, sync, read } = await setUp();
    await sync({ isUserChosen: true });
    rmSync(join(directory, "two.md"));
    await sync({ isUserChosen: true });
    writeFiles(directory, { "two.md": `${read("two.md")} and mine` });
    await expect(sync({ isUserChosen: true })).rejects.toThrow("uncommitted change");
    expect(read("two.md")).toBe("two and mine");
  });
});

describe("the way to a remote", () => {
  test("is the git program for file://, which must then be installed", async () => {
    const { upstream, sync, read } = await setUp();
    const url = pathToFileURL(upstream.directory).href;
    await expect(sync({ url }, { PATH: "/nowhere" })).rejects.toThrow("needs the git program");
    await sync({ url }, { GIT_DIR: "/set/by/a/hook" });
    expect(read("two.md")).toBe("two");
  });

  test("is the git program when Cargo's configuration says so", async () => {
    const { server, sync } = await setUp();
    await sync({}, { CARGO_NET_GIT_FETCH_WITH_CLI: "true" });
    expect(server.requests[0].headers["user-agent"]).toMatch(/^git\//);
  });

  test("gives up on a server that stalls the git program", async () => {
    const { server, sync } = await setUp();
    server.fail(/refs/, "stall");
    await expect(sync({ useProgram: true }, { CARGO_HTTP_TIMEOUT: "1" })).rejects.toThrow("too slow");
  });

  test("follows insteadOf and redirects", async () => {
    const { server, machine, sync, read } = await setUp();
    const old = await serve(({ path }) => ({ status: 301, headers: { location: server.url + path } }));
    writeFiles(machine.home, { ".gitconfig": `[url "${old.url}/"]\n\tinsteadOf = "short:" # a comment\n` });
    await sync({ url: "short:db" }, { PATH: "" });
    expect(read("two.md")).toBe("two");
  });

  test("takes a login from the address, and neither shows nor stores it", async () => {
    const { server, sync, read } = await setUp("me:secret");
    const address = (login) => `${server.url.replace("//", `//${login}@`)}/db`;
    const refusal = await sync({ url: address("me:wrong") }).catch((error) => error);
    expect(refusal.message).toBe(`cannot fetch ${server.url}/db: the server wants a login (status 401)`);
    await sync({ url: address("me:secret") }, { PATH: "" });
    expect(read(".git/config") + read(".git/FETCH_HEAD")).not.toContain("secret");
  });

  test("leaves a login to git's credential helpers", async () => {
    const { server, machine, sync, read } = await setUp("me:secret");
    writeFiles(machine.home, {
      ".gitconfig": "[credential]\nhelper = store\n",
      ".git-credentials": `${server.url.replace("//", "//me:secret@")}\n`,
    });
    await sync();
    expect(read("two.md")).toBe("two");
  });
});
