import { describe, expect, test } from "vitest";
import { crates, graphOf, namesIn } from "../../support/graph.ts";

const [LINUX, WINDOWS, WASM] = ["x86_64-unknown-linux-gnu", "x86_64-pc-windows-msvc", "wasm32-unknown-unknown"];

describe("roots", () => {
  const tool = { name: "tool", package: { publish: false }, dependencies: { helper: "1" } };
  const spec = { root: {}, members: [tool, { name: "sdk" }], crates: crates("helper") };

  test.each([
    [{}, ["app"]],
    [{ manifestPath: "tool/Cargo.toml" }, ["helper", "tool"]],
    [{ workspace: true }, ["app", "helper", "sdk", "tool"]],
    [{ workspace: true, exclude: ["tool"] }, ["app", "sdk"]],
    [{ workspace: true, exclude: ["helper@1.0.0", "sdk@1"] }, ["app", "sdk", "tool"]],
    [{ excludeUnpublished: true }, ["app", "sdk"]],
  ])("%j gives %j", async (options, expected) => {
    expect(namesIn(await graphOf(spec, options))).toEqual(expected);
  });

  test("a lone published package at the top stands for all members, except in the exact graph", async () => {
    const lone = { ...spec, members: [tool] };
    expect(namesIn(await graphOf(lone, { excludeUnpublished: true }))).toEqual(["app", "helper", "tool"]);
    expect(namesIn(await graphOf(lone, { excludeUnpublished: true, exact: true }))).toEqual(["app"]);
  });

  test.each([false, true])("excluding every root stops the run (exact: %s)", async (exact) => {
    await expect(graphOf(spec, { exclude: ["app"], exact })).rejects.toThrow("every root");
  });

  test("a name excludes a git package too", async () => {
    const git = "https://example.com/spool";
    const withGit = {
      root: { dependencies: { spool: { git } } },
      crates: [{ name: "spool", source: `git+${git}#${"a".repeat(40)}` }],
    };
    expect(namesIn(await graphOf(withGit))).toEqual(["app", "spool"]);
    expect(namesIn(await graphOf(withGit, { exclude: ["spool"] }))).toEqual(["app"]);
  });

  test("a path dependency without a library is ignored, as Cargo ignores it", async () => {
    const binary = { name: "binary", package: { autolib: false } };
    expect(
      namesIn(await graphOf({ root: { dependencies: { binary: { path: "binary" } } }, outside: [binary] })),
    ).toEqual(["app"]);
  });
});

describe("targets", () => {
  const tables = {
    unix: "cfg(unix)",
    never: "cfg(any())",
    msvc: WINDOWS,
    nosse: 'cfg(not(target_feature = "sse2"))',
    noflag: "cfg(not(flag))",
    odd: 'cfg(any(unix, target_colour = "red"))',
  };
  const targets = Object.fromEntries(
    Object.entries(tables).map(([name, table]) => [table, { dependencies: { [name]: "1" } }]),
  );
  const spec = { root: { targets }, crates: crates(...Object.keys(tables)) };
  const namesFor = async (triples: string[], variables = {}) =>
    namesIn(await graphOf(spec, { targets: triples.map((triple) => ({ triple, features: [] })) }, variables)).slice(1);

  test.each([
    [[], ["msvc", "noflag", "nosse", "odd", "unix"]],
    [[LINUX], ["noflag", "odd", "unix"]],
    [[WASM], ["noflag", "nosse"]],
    [
      [LINUX, WINDOWS],
      ["msvc", "noflag", "nosse", "odd", "unix"],
    ],
  ])("%j gives %j", async (triples, expected) => {
    expect(await namesFor(triples)).toEqual(expected);
  });

  test("RUSTFLAGS counts with one target only", async () => {
    expect(await namesFor([LINUX], { RUSTFLAGS: "--cfg flag" })).toEqual(["odd", "unix"]);
    expect(await namesFor([LINUX, WASM], { RUSTFLAGS: "--cfg flag" })).toContain("noflag");
  });
});
