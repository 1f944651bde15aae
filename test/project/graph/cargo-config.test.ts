import { stringify } from "smol-toml";
import { describe, expect, test } from "vitest";
import { CRATES_IO_INDEX } from "../../../src/project/cargo/source.ts";
import { crates, featuresIn, graphAt, graphOf, namesIn, optional } from "../../support/graph.ts";
import { makeProject, type ProjectSpec, projectFiles } from "../../support/project.ts";
import { sourceFiles } from "../../support/project-packages.ts";

const LINUX = "x86_64-unknown-linux-gnu";
const on = (...triples: string[]) => ({ targets: triples.map((triple) => ({ triple, features: [] })) });

/** Adds config files: `near` wins over `far`. */
const configured = (spec: ProjectSpec, near: object, far: object = {}): ProjectSpec => ({
  ...spec,
  files: {
    ...spec.files,
    ".cargo/config": stringify({ include: ["config.toml", "far.toml"], ...near }),
    ".cargo/far.toml": stringify(far),
  },
});
const inFolder = (folder: string, spec: Parameters<typeof sourceFiles>[0]) =>
  Object.fromEntries(Object.entries(sourceFiles(spec)).map(([path, text]) => [`${folder}/${path}`, text]));
const behind = (table: string, kind = "dependencies"): ProjectSpec => ({
  root: { targets: { [table]: { [kind]: { lib: "1" } } } },
  crates: crates("lib"),
});
const keeps = async (spec: ProjectSpec, options = {}) => namesIn(await graphOf(spec, options)).includes("lib");

describe("target tables", () => {
  test.each([
    ["cfg(false)", [], false],
    ["cfg(not(false))", [], true],
    ["cfg(true)", [LINUX], true],
    ["cfg(true)", [LINUX, "wasm32-wasip1"], true],
    ["cfg(any(unix, windows))", ["host-tuple"], true],
    ['cfg(target_arch = "wasm32")', ["host-tuple"], false],
  ])("that %s counts on %j is %s", async (table, triples, expected) => {
    expect(await keeps(behind(table), on(...triples))).toBe(expected);
  });

  test("flags reach build-dependencies unless Cargo is given a target", async () => {
    const spec = configured(behind("cfg(fips)", "build"), { build: { rustflags: "--cfg fips" } });
    const exact = { exact: true, host: LINUX };
    expect(await keeps(spec, exact)).toBe(true);
    expect(await keeps(spec, { ...exact, ...on(LINUX), targetsArePolicy: true })).toBe(true);
    expect(await keeps(spec, { ...exact, ...on(LINUX) })).toBe(false);
  });

  test("flags that a processor may bring count both ways", async () => {
    const target = { 'cfg(target_feature = "avx2")': { rustflags: "--cfg fast" } };
    const config = { build: { rustflags: "-Ctarget-cpu=native" }, target };
    for (const table of ["cfg(fast)", "cfg(not(fast))"]) {
      expect(await keeps(configured(behind(table), config), { exact: true, ...on(LINUX) })).toBe(true);
    }
    expect(await keeps(configured(behind("cfg(fast)"), { target }), { exact: true, ...on(LINUX) })).toBe(false);
  });

  test("too many such tables are refused", async () => {
    const target = Object.fromEntries([..."abcdefghi"].map((name) => [`cfg(target_${name})`, { rustflags: "-g" }]));
    await expect(keeps(configured(behind("cfg(x)"), { target }), on(LINUX))).rejects.toThrow("only rustc can judge");
  });

  test("a custom target in the config is among all targets", async () => {
    const spec = behind('cfg(target_os = "mine")');
    expect(await keeps(spec, { exact: true })).toBe(false);
    expect(await keeps(configured(spec, { build: { target: "specs/mine.json" } }), { exact: true })).toBe(true);
  });

  test("a remembered graph gives way to new flags", async () => {
    const project = makeProject(behind("cfg(not(slow))"));
    expect(namesIn(await graphAt(project, on(LINUX)))).toContain("lib");
    expect(namesIn(await graphAt(project, on(LINUX), { CARGO_BUILD_RUSTFLAGS: "--cfg slow" }))).toEqual(["app"]);
  });
});

describe("overrides", () => {
  const plain = { root: { dependencies: { lib: "1" } }, crates: crates("lib") };
  const patch = { "crates-io": { lib: { path: "lib" } } };
  const patched = { ...plain, outside: [{ name: "lib" }] };
  const lockfile = { "Cargo.lock": projectFiles({ ...patched, tables: { patch } })["Cargo.lock"] };
  const folderOf = async (spec: ProjectSpec) => (await graphOf(spec)).named("lib")[0].source.id.split("/").at(-1);

  test("the keys of a patch are merged over the config files", async () => {
    const near = { patch: { "crates-io": { lib: { version: "1" } } } };
    expect(await folderOf(configured({ ...patched, files: lockfile }, near, { patch }))).toBe("lib");
  });

  test("the table named by the index's URL takes the place of [patch.crates-io]", async () => {
    const both = { [CRATES_IO_INDEX]: patch["crates-io"], "crates-io": { other: { path: "absent" } } };
    const manifest = `${projectFiles(patched)["Cargo.toml"]}\n${stringify({ patch: both })}`;
    expect(await folderOf({ ...patched, files: { ...lockfile, "Cargo.toml": manifest } })).toBe("lib");
  });

  test("the farther file's `paths` win", async () => {
    const files = { ...inFolder("near", { name: "lib" }), ...inFolder("far", { name: "lib" }) };
    expect(await folderOf(configured({ ...plain, files }, { paths: ["near"] }, { paths: ["far"] }))).toBe("far");
  });

  test("a `paths` override brings its sibling", async () => {
    const fork = inFolder("fork", { name: "lib", dependencies: { sibling: { path: "../sibling" } } });
    const files = { ...fork, ...inFolder("sibling", { name: "sibling" }) };
    expect(namesIn(await graphOf(configured({ ...plain, files }, { paths: ["fork"] })))).toContain("sibling");
  });
});

describe("manifests", () => {
  const lib = { name: "lib", features: { default: [], more: [] } };

  test.each([
    ["2021", ["default"]],
    ["2024", []],
  ])("in edition %s, switching off inherited default features leaves %j", async (edition, expected) => {
    const root = { package: { edition }, dependencies: { lib: { workspace: true, "default-features": false } } };
    const graph = await graphOf({ root, crates: [lib], workspace: { dependencies: { lib: "1" } } });
    expect(featuresIn(graph, "lib")).toEqual(expected);
  });

  test("an exclusion through `..` excludes nothing", async () => {
    const workspace = { members: ["m*"], exclude: ["m1/../m2"] };
    expect(namesIn(await graphOf({ members: crates("m1", "m2"), workspace }))).toEqual(["m1", "m2"]);
  });

  test("a path starts at its base", async () => {
    const root = { dependencies: { lib: { path: "lib", base: "libs" } } };
    const spec = { root, outside: [{ name: "lib" }], files: inFolder("all/lib", { name: "lib" }) };
    const graph = await graphOf(
      configured({ ...spec, workspace: { exclude: ["all"] } }, { "path-bases": { libs: "all" } }),
    );
    expect(graph.named("lib")[0].source.id).toMatch(/all\/lib$/);
  });

  test("unification over the workspace brings what other members ask for", async () => {
    const spec = {
      root: { dependencies: { lib: "1" } },
      members: [{ name: "other", dependencies: { lib: { version: "1", features: ["extra"] } } }],
      crates: [{ name: "lib", dependencies: { extra: optional } }, { name: "extra" }],
    };
    const unified = configured(spec, { resolver: { "feature-unification": "workspace" } });
    expect(namesIn(await graphOf(spec, { exact: true }))).toEqual(["app", "lib"]);
    expect(namesIn(await graphOf(unified, { exact: true }))).toEqual(["app", "extra", "lib"]);
  });
});
