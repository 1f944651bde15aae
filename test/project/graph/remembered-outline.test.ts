import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { CrateGraph } from "../../../src/project/graph/crate.ts";
import type { ProjectOptions } from "../../../src/project/graph/load-project.ts";
import { crates, graphAt, optional } from "../../support/graph.ts";
import { filesBelow } from "../../support/machine.ts";
import { makeProject, type TestProject } from "../../support/project.ts";

const LINUX = { triple: "x86_64-unknown-linux-gnu", features: [] };
const WINDOWS = { triple: "x86_64-pc-windows-msvc", features: [] };

const richProject = () =>
  makeProject({
    root: {
      dependencies: {
        lamp: { version: "1", features: ["dim"] },
        bulb: { ...optional, package: "bulb-core" },
        tool: { path: "tool" },
        remote: { git: "https://git.test/remote" },
      },
      dev: { probe: "1" },
      targets: { "cfg(windows)": { dependencies: { win: "1" } }, "cfg(not(flag))": { dependencies: { plain: "1" } } },
      features: { default: ["lamp/warm", "bulb?/led"], glow: ["dep:bulb"], full: ["lamp/lit"] },
    },
    members: [{ name: "tool" }, { name: "side", package: { publish: false } }, { name: "kit" }],
    crates: [
      { name: "lamp", dependencies: { wick: optional }, features: { dim: [], warm: [], lit: ["dep:wick"] } },
      { name: "bulb-core", features: { led: [] } },
      { name: "remote", source: `git+https://git.test/remote#${"a".repeat(40)}`, features: { default: [], loud: [] } },
      ...crates("wick", "probe", "win", "plain"),
    ],
  });

function dump(graph: CrateGraph) {
  const described = graph.crates.map((crate) => ({
    ...crate,
    manifest: crate.manifest?.directory,
    declaredFeatures: [...crate.declaredFeatures.keys()],
    dependencies: crate.dependencies.map((edge) => ({ ...edge, from: edge.from.name, to: edge.to.name })),
    dependents: crate.dependents.map(({ from }) => from.name),
    enables: [...crate.enabledFeatures].flatMap(crate.enables).map((node) => [node.crate.name, node.feature]),
  }));
  return [described, graph.resolvedPackages.map(({ name }) => name)];
}

/** Only what resolution decides, so that it is the same unless the change had an effect on that. */
const shapeOf = ({ crates }: CrateGraph) =>
  crates.map(({ name, isRoot, enabledFeatures }) => [name, isRoot, enabledFeatures]);

/** The graph with the cache as it is, once that has been shown to be the graph without a cache. */
async function checkedGraph(project: TestProject, options: ProjectOptions = {}, variables = {}) {
  const uncached = dump(await graphAt(project, options, { ...variables, DENY_NO_CACHE: "1" }));
  expect(dump(await graphAt(project, options, variables))).toEqual(uncached);
  const graph = await graphAt(project, options, variables);
  expect(dump(graph)).toEqual(uncached);
  return graph;
}

const replace = (name: string, before: string | RegExp, after: string) => (directory: string) => {
  const path = join(directory, name);
  writeFileSync(path, readFileSync(path, "utf8").replace(before, after));
};

test("a run on the same inputs has nothing new to keep", async () => {
  const project = richProject();
  const inodes = () => filesBelow(project.env.DENY_CACHE_DIR).map((path) => statSync(path).ino);
  await graphAt(project);
  const before = inodes();
  await graphAt(project);
  expect(inodes()).toEqual(before);
});

test.each<ProjectOptions>([
  { workspace: true },
  { targets: [LINUX] },
  { exclude: ["probe"] },
  { features: ["glow"] },
  { allFeatures: true },
  { noDefaultFeatures: true },
  { excludeDev: true },
  { excludeUnpublished: true },
  { manifestPath: "tool/Cargo.toml" },
  { dropsEdge: (_, { name }) => name === "lamp" },
])("the options %j have a graph of their own", async (options) => {
  const project = richProject();
  const plain = await checkedGraph(project);
  expect(shapeOf(await checkedGraph(project, options))).not.toEqual(shapeOf(plain));
});

test("so have other targets and other flags for rustc", async () => {
  const project = richProject();
  const linux = shapeOf(await checkedGraph(project, { targets: [LINUX] }));
  expect(shapeOf(await checkedGraph(project, { targets: [WINDOWS] }))).not.toEqual(linux);
  expect(shapeOf(await checkedGraph(project, { targets: [LINUX] }, { RUSTFLAGS: "--cfg flag" }))).not.toEqual(linux);
});

test.each<[string, (directory: string) => void, ProjectOptions?]>([
  ["a member's feature", replace("Cargo.toml", '"lamp/warm"', '"lamp/lit"')],
  ["a member's declaration", replace("Cargo.toml", '"dim"', '"lit"')],
  ["a member's publish key", replace("side/Cargo.toml", "publish = false", ""), { excludeUnpublished: true }],
  ["a member's library", (directory: string) => rmSync(join(directory, "tool/src/lib.rs"))],
  ["an index entry", replace("registry/index/la/mp/lamp", '"dim":[]', '"dim":["lit"]')],
  ["a vendored crate", replace("vendor1/remote-1.0.0/Cargo.toml", "default = []", 'default = ["loud"]')],
])("a change to %s is seen by the very next run", async (_, change, options = {}) => {
  const project = richProject();
  const before = await checkedGraph(project, options);
  change(project.directory);
  expect(shapeOf(await checkedGraph(project, options))).not.toEqual(shapeOf(before));
});

test("a lockfile that has stopped fitting is refused by the very next run", async () => {
  const project = richProject();
  await checkedGraph(project);
  replace("Cargo.lock", /dependencies = \[\n "wick 1[^\]]*\]\n/, "")(project.directory);
  await expect(graphAt(project)).rejects.toThrow("no longer fits");
});
