import { describe, expect, test } from "vitest";
import { crates, graphAt, graphOf, namesIn, optional } from "../../support/graph.ts";
import { makeProject, type ProjectSpec, projectFiles } from "../../support/project.ts";

const GIT = "https://example.com/lib";
const registry = [
  { name: "lib", dependencies: { extra: optional } },
  { name: "lib", version: "2.0.0" },
  { name: "lib", source: `git+${GIT}#${"a".repeat(40)}` },
  ...crates("extra", "other"),
];
const uses = (lib: string | object, rest: Partial<ProjectSpec> = {}): ProjectSpec => ({
  root: { dependencies: { lib } },
  crates: registry,
  ...rest,
});
const patched = (version: string) =>
  uses("1", { outside: [{ name: "lib", version }], tables: { patch: { "crates-io": { lib: { path: "lib" } } } } });

const withLockOf = (before: ProjectSpec, after: ProjectSpec) =>
  makeProject({ ...after, files: { "Cargo.lock": projectFiles(before)["Cargo.lock"] } });

describe("a lockfile no longer fits after", () => {
  test.each<[string, ProjectSpec, ProjectSpec]>([
    ["a new dependency", { crates: registry }, uses("1")],
    ["a new optional dependency", { crates: registry }, uses(optional)],
    ["a removed dependency", uses("1"), { crates: registry }],
    ["a new requirement", uses("1"), uses("2")],
    ["a new source", uses("1"), uses({ git: GIT })],
    [
      "a new git branch",
      uses({ git: GIT }),
      uses("1", {
        root: { dependencies: { lib: { git: GIT, branch: "x" } } },
        crates: [...registry, { name: "lib", source: `git+${GIT}?branch=x#${"b".repeat(40)}` }],
      }),
    ],
    ["a feature that needs another crate", uses("1"), uses({ version: "1", features: ["extra"] })],
    ["a feature that no longer needs one", uses({ version: "1", features: ["extra"] }), uses("1")],
    ["a new version of a member", uses("1"), uses("1", { root: { version: "1.1.0", dependencies: { lib: "1" } } })],
    ["a new member", uses("1"), uses("1", { members: [{ name: "new" }] })],
    [
      "a removed member with a crate of its own",
      uses("1", { members: [{ name: "old", dependencies: { other: "1" } }] }),
      uses("1"),
    ],
    [
      "a removed dependency on a member",
      uses({ path: "lib" }, { members: [{ name: "lib" }] }),
      { root: {}, members: [{ name: "lib" }] },
    ],
    ["a new patch", uses("1"), patched("1.5.0")],
    ["a new unused patch", uses("1"), patched("9.0.0")],
    ["a removed patch", patched("1.5.0"), uses("1")],
    [
      "a new replacement",
      uses("1"),
      uses("1", { outside: [{ name: "lib" }], tables: { replace: { "lib:1.0.0": { path: "lib" } } } }),
    ],
  ])("%s", async (_, before, after) => {
    await expect(graphAt(withLockOf(before, after))).rejects.toMatchObject({
      message: expect.stringContaining("Cargo.lock no longer fits the manifests"),
      remedy: expect.stringContaining("cargo update"),
    });
  });
});

test.each<[string, ProjectSpec]>([
  ["member", uses("1", { members: [{ name: "old" }] })],
  [
    "path dependency",
    uses("1", { root: { dependencies: { lib: "1", old: { path: "old" } } }, outside: [{ name: "old" }] }),
  ],
  ["unused patch", patched("9.0.0")],
])("what the lockfile still says of a removed %s is passed over, as Cargo does", async (_, before) => {
  expect(namesIn(await graphAt(withLockOf(before, uses("1"))))).toEqual(["app", "lib"]);
});

test.each([
  ["1.0.0", "1.1.0", false],
  ["0.1.0", "0.1.1", false],
  ["0.1.0", "0.2.0", true],
  ["0.0.1", "0.0.2", true],
])("that %s and %s of one crate may both be locked is %s", async (one, two, fits) => {
  const graph = graphOf({
    root: {
      dependencies: { one: { package: "lib", version: `=${one}` }, two: { package: "lib", version: `=${two}` } },
    },
    crates: [one, two].map((version) => ({ name: "lib", version })),
  });
  if (fits) expect((await graph).named("lib")).toHaveLength(2);
  else await expect(graph).rejects.toThrow("where Cargo takes one");
});

test("a looser requirement still fits, and the locked version stays", async () => {
  const graph = await graphAt(withLockOf(uses("1"), uses(">=0.5")));
  expect(graph.named("lib").map(({ version }) => version)).toEqual(["1.0.0"]);
});

test.each([
  ["1.5.0", "path"],
  ["9.0.0", "registry"],
])("a recorded patch of version %s leaves a %s package", async (version, kind) => {
  expect((await graphOf(patched(version))).named("lib").map(({ source }) => source.kind)).toEqual([kind]);
});

test("without Cargo, a stale lockfile stops the run even when it is not locked", async () => {
  const project = withLockOf({ crates: registry }, uses("1"));
  await expect(graphAt(project, { locked: false }, { PATH: "" })).rejects.toThrow("no longer fits");
});

test("a chain of 5,000 packages resolves", async () => {
  const outside = Array.from({ length: 5000 }, (_, index) => ({
    name: `c${index}`,
    features: { default: index > 0 ? [`c${index - 1}/default`] : [] },
    dependencies: index > 0 ? { [`c${index - 1}`]: { path: `../c${index - 1}` } } : {},
  }));
  const graph = await graphOf({ root: { dependencies: { c4999: { path: "c4999" } } }, outside });
  expect(namesIn(graph)).toHaveLength(5001);
});
