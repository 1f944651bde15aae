import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { loadCargoConfig } from "../../../src/project/cargo/config.ts";
import { findManifest, loadWorkspace } from "../../../src/project/cargo/workspace.ts";
import { environmentFor } from "../../support/environment.ts";
import { projectAt } from "../../support/project.ts";
import { type Files, scratch } from "../../support/scratch.ts";

const manifest = (name: string, rest = "") => `[package]\nname = "${name}"\nversion = "1.0.0"\n${rest}`;

async function workspaceOf(files: Files, start = ".") {
  const project = projectAt(scratch(files));
  const directory = join(project.directory, start);
  return loadWorkspace(findManifest(directory), loadCargoConfig(environmentFor(project), directory));
}

const membersOf = async (files: Files, start?: string) =>
  (await workspaceOf(files, start)).members.map(({ name }) => name).sort();

describe("members", () => {
  const tree = {
    "crates/a-one/Cargo.toml": manifest("one"),
    "crates/.hidden/Cargo.toml": manifest("hidden"),
    "crates/(b)/Cargo.toml": manifest("bracketed"),
    "crates/group/deep/Cargo.toml": manifest("deep"),
  };

  test.each([
    ['members = ["crates/*"]', ["bracketed", "hidden", "one"]],
    ['members = ["crates/a-*"]', ["one"]],
    ['members = ["./crates/[!a]*/"]', ["bracketed", "hidden"]],
    ['members = ["crates/(?)"]', ["bracketed"]],
    ['members = ["**/deep"]', ["deep"]],
    ['members = ["crates/**"]\nexclude = ["crates/group", "crates/a"]', ["bracketed", "hidden", "one"]],
    ['members = ["crates/group/deep"]\nexclude = ["crates"]', ["deep"]],
  ])("%s", async (table, expected) => {
    expect(await membersOf({ ...tree, "Cargo.toml": `[workspace]\n${table}` })).toEqual(expected);
  });

  test("path dependencies inside the workspace are members, and those outside only if they point at it", async () => {
    const uses =
      '[dependencies]\ninner.path = "inner"\nstranger.path = "../stranger"\nkin.path = "../kin"\n[workspace]';
    const files = {
      "top/Cargo.toml": manifest("top", uses),
      "top/inner/Cargo.toml": manifest("inner"),
      "stranger/Cargo.toml": manifest("stranger"),
      "kin/Cargo.toml": manifest("kin", 'workspace = "../top"'),
    };
    expect(await membersOf(files, "top")).toEqual(["inner", "kin", "top"]);
    expect(await membersOf(files, "kin")).toEqual(["inner", "kin", "top"]);
    expect(await membersOf(files, "stranger")).toEqual(["stranger"]);
  });

  test.each([
    ["is not a member", { "Cargo.toml": manifest("top", "[workspace]"), "sub/Cargo.toml": manifest("sub") }],
    ["does not exist", { "sub/Cargo.toml": '[workspace]\nmembers = ["gone"]' }],
    ["has no members", { "sub/Cargo.toml": "[workspace]" }],
    [
      "both members named 'x'",
      { "sub/Cargo.toml": manifest("x", '[workspace]\nmembers = ["y"]'), "sub/y/Cargo.toml": manifest("x") },
    ],
  ])("refuses a workspace where something %s", async (message, files) => {
    await expect(workspaceOf(files, "sub")).rejects.toThrow(message);
  });
});

describe("manifests", () => {
  test("fields and dependencies are inherited, with paths from the workspace", async () => {
    const { members, directory } = await workspaceOf({
      "Cargo.toml": `[workspace]
        members = ["m"]
        package = { version = "2.0.0", license-file = "LICENSE", publish = false }
        dependencies = { a = { version = "1", features = ["x"] }, b = { path = "b", default-features = false } }`,
      "b/Cargo.toml": manifest("b"),
      "m/Cargo.toml": `[package]
        name = "m"
        version.workspace = true
        license-file.workspace = true
        publish.workspace = true
        [dependencies]
        a = { workspace = true, features = ["y"], default-features = false, optional = true }
        b.workspace = true`,
    });
    expect(members[0]).toMatchObject({
      version: "2.0.0",
      facts: { licenseFile: "../LICENSE", publish: [] },
      dependencies: [
        { name: "a", features: ["x", "y"], defaultFeatures: true, optional: true },
        { name: "b", defaultFeatures: false, source: { directory: join(directory, "b") } },
      ],
    });
    expect(members[0].placeOf("version").keyPath).toEqual(["workspace", "package", "version"]);
  });

  test("old spellings are read", async () => {
    const text =
      '[project]\nname = "old"\n[lib]\nproc_macro = true\n[dev_dependencies]\na = { version = "1", default_features = false }';
    const { current } = await workspaceOf({ "Cargo.toml": text, "build.rs": "" });
    expect(current).toMatchObject({
      version: "0.0.0",
      facts: { isProcMacro: true, buildScript: "build.rs", publish: [] },
      dependencies: [{ kind: "dev", defaultFeatures: false }],
    });
  });

  test.each([
    ["", 1],
    ['edition = "2021"', 2],
    ['edition = "2024"', 3],
    ['edition = "2024"\n[workspace]\nresolver = "1"', 1],
  ])("with `%s` the resolver is %i", async (rest, resolver) => {
    expect((await workspaceOf({ "Cargo.toml": manifest("a", rest) })).resolver).toBe(resolver);
  });

  test.each([
    ['[dependencies]\na = "one"', "`dependencies.a` is not a version requirement"],
    ["[dependencies]\na = 1", "`dependencies.a` must be a table"],
    ["[dependencies]\na.workspace = true", "which no workspace declares"],
    ['[dependencies]\na.registry = "acme"', "names 'acme', which is not configured"],
    ['[dependencies]\na.git = "git@host:a"', "is not a URL"],
    ['[target."cfg(".dependencies]', "neither a target triple nor a valid cfg"],
    ["license.workspace = true", "no workspace sets it"],
    ['[features]\na = "b"', "`features.a` must be a list of strings"],
  ])("`%s` is refused at its place", async (rest, message) => {
    await expect(workspaceOf({ "Cargo.toml": manifest("a", rest) })).rejects.toMatchObject({
      message: expect.stringContaining(message),
      place: { file: { path: expect.stringContaining("Cargo.toml") } },
      remedy: expect.any(String),
    });
  });
});
