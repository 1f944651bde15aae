import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { findRepository } from "../../../src/base/git/local-repository.ts";
import { git, makeRepository } from "../../support/git-server.ts";
import { makeMachine } from "../../support/machine.ts";
import { scratch } from "../../support/scratch.ts";

let repository: ReturnType<typeof makeRepository>;
const open = (directory: string, variables: object = { PATH: "" }) =>
  findRepository(makeMachine().start({ ...variables }).environment, directory);

beforeAll(() => {
  repository = makeRepository({ "sub/file.txt": "first" });
  repository.git("tag", "-a", "v1", "-m", "One");
  repository.git("checkout", "-q", "-b", "side/work");
  repository.commit({ side: "side" });
  repository.git("checkout", "-q", "main");
  repository.commit({ "sub/file.txt": "second" });
  repository.git("merge", "-q", "--no-edit", "side/work");
  repository.git("gc", "-q");
});

test.each(["HEAD", "@", "main", "v1", "side/work", "HEAD~2", "HEAD^2", "HEAD^^", "main^2~", "HEAD^0", "v1^{}"])(
  "resolves %s as git does, without git",
  async (revision) => {
    const commit = await open(join(repository.directory, "sub")).resolve(revision);
    expect(commit.id).toBe(repository.git("rev-parse", `${revision}^{commit}`));
  },
);

test("reads the tree of an abbreviated commit", async () => {
  const opened = open(repository.directory);
  const tree = await opened.tree((await opened.resolve(repository.first.slice(0, 8))).id);
  expect([...tree.entries.keys()]).toEqual(["sub/file.txt"]);
  expect(`${await tree.read("sub/file.txt")}`).toBe("first");
  expect(await tree.read("sub")).toBeUndefined();
});

test.each(["nothing", "HEAD~9", "HEAD^3", "../config", "config", "--all", ""])("knows no revision %j", async (name) => {
  expect(await open(repository.directory, {}).resolve(name)).toBeUndefined();
});

test("leaves rare spellings to the git program", async () => {
  expect((await open(repository.directory, {}).resolve("main@{1}")).id).toBe(repository.git("rev-parse", "HEAD^"));
});

test("gives a linked work tree its own HEAD", async () => {
  const linked = join(scratch(), "linked");
  repository.git("worktree", "add", "-q", "--detach", linked, "v1");
  expect((await open(linked).resolve("HEAD")).id).toBe(repository.first);
  expect((await open(linked).resolve("main~2")).id).toBe(repository.first);
});

test("reads borrowed objects, and stops at the end of a shallow history", async () => {
  const parent = scratch();
  git(parent, "clone", "-q", "--shared", repository.directory, "shared");
  git(parent, "clone", "-q", "--depth=1", pathToFileURL(repository.directory).href, "shallow");
  expect((await open(join(parent, "shared")).resolve("origin/main~2")).id).toBe(repository.first);
  expect(open(join(parent, "shallow")).isShallow).toBe(true);
  expect(await open(join(parent, "shallow")).resolve("HEAD~1")).toBeUndefined();
});
