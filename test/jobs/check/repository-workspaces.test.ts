import { execFileSync } from "node:child_process";
import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { policiesReaching, repositoryWorkspaces } from "../../../src/jobs/check/repository-workspaces.ts";
import { nameFrom } from "../../../src/project/repository/layout.ts";
import { searchManifests } from "../../../src/project/repository/manifest-search.ts";
import { environmentFor } from "../../support/environment.ts";
import { projectAt } from "../../support/project.ts";
import { type Files, scratch } from "../../support/scratch.ts";

const manifest = (name: string, more = "") => `[package]\nname = "${name}"\nversion = "1.0.0"\n${more}`;
const lone = (folder: string): Files => ({ [`${folder}/Cargo.toml`]: manifest("lone", "[workspace]\n") });
const TOP = {
  "Cargo.toml": '[workspace]\nmembers = ["crates/*"]\nexclude = ["tools"]\n',
  "Cargo.lock": "version = 4\n",
  "crates/a/Cargo.toml": manifest("a"),
};

function repository(files: Files) {
  const top = scratch({ ...TOP, ...files });
  const git = (...args: string[]) => execFileSync("git", args, { cwd: top, stdio: "pipe" });
  git("init", "-q");
  const environment = environmentFor(projectAt(top));
  const find = () => repositoryWorkspaces(environment, top);
  const names = async () => (await find()).workspaces.map(({ name }) => name);
  return { top, git, environment, find, names };
}

describe("the workspaces of a repository", () => {
  it("are found once each, with or without a lockfile", async () => {
    const { find } = repository({ ...lone("fuzz"), ...lone(".ci/x"), "tools/gen/Cargo.toml": manifest("gen") });
    const { workspaces, unread } = await find();
    expect(workspaces.map(({ name, hasLockfile }) => [name, hasLockfile])).toEqual([
      [".", true],
      [".ci/x", false],
      ["fuzz", false],
      ["tools/gen", false],
    ]);
    expect(unread).toEqual([]);
  });

  it.each<[string, string, Files]>([
    ["vendor", "vendored", lone("vendor/x")],
    ["deps/x", "vendored", { ...lone("deps/x"), "deps/x/.cargo-checksum.json": "{}" }],
    ["target", "build output", lone("target/package/x")],
    ["out", "build output", { ...lone("out/x"), "out/CACHEDIR.TAG": "" }],
    ["a/tmp", "ignored", { ...lone("a/tmp"), ".gitignore": "tmp/\n" }],
    ["a/tmp", "ignored", { ...lone("a/tmp"), "a/.gitignore": "/tmp\r\n" }],
    ["module", "another repository", { ...lone("module"), "module/.git": "gitdir: ../.git/modules/module" }],
  ])("leave out %s as %s", async (folder, reason, files) => {
    const { top, find, names } = repository(files);
    expect(await names()).toEqual(["."]);
    expect((await find()).skipped).toEqual([{ directory: join(top, folder), reason }]);
  });

  it("include one that git tracks in an ignored folder, and one that is only named target", async () => {
    const { git, names } = repository({ ...lone("tmp/x"), ...lone("tmp/y"), ...lone("a/target"), ".gitignore": "tmp" });
    git("add", "--force", "tmp/x");
    expect(await names()).toEqual([".", "a/target", "tmp/x"]);
  });

  it("report what cannot be read", async () => {
    const { top, find } = repository({
      "template/Cargo.toml": "[package]\nname = {{name}}\n",
      "stray/Cargo.toml": manifest("stray"),
      ...lone("fuzz"),
      "fuzz/deny.toml": 'extends = ["gone.toml"]',
    });
    expect((await find()).unread.map(({ directory }) => nameFrom(top, directory))).toEqual([
      "stray",
      "template",
      "fuzz",
    ]);
  });

  it("are not looked for past the limit", () => {
    const { top, environment } = repository({});
    expect(searchManifests(environment, top, 3).directories).toHaveLength(2);
    expect(() => searchManifests(environment, top, 2)).toThrow("more than 2 folders");
  });

  it.skipIf(process.platform === "win32")("reach a policy as the nearest, by a link or through extends", async () => {
    const { top, find } = repository({
      "deny.toml": "",
      "crates/a/deny.toml": 'extends = ["../../deny.toml"]',
      ...Object.assign({}, ...["far", "linked", "near", "own"].map(lone)),
      "far/.config/deny.toml": 'extends = ["../../between.toml"]',
      "between.toml": 'extends = ["deny.toml", "between.toml"]',
      "own/deny.toml": "",
    });
    symlinkSync("../deny.toml", join(top, "linked/deny.toml"));
    symlinkSync("..", join(top, "near/loop"));
    const reaching = (await find()).workspaces.map((workspace) =>
      policiesReaching(workspace, join(top, "deny.toml")).map(({ file }) => nameFrom(top, file.path)),
    );
    expect(reaching).toEqual([
      ["deny.toml", "crates/a/deny.toml"],
      ["far/.config/deny.toml"],
      ["linked/deny.toml"],
      ["deny.toml"],
      [],
    ]);
  });
});
