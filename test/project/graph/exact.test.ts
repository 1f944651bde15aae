import { expect, test } from "vitest";
import { crates, graphOf, namesIn, optional } from "../../support/graph.ts";
import type { PackageSpec } from "../../support/project.ts";

const [LINUX, WINDOWS] = ["x86_64-unknown-linux-gnu", "x86_64-pc-windows-msvc"];
const on = (...triples: string[]) => ({
  exact: true,
  host: LINUX,
  targets: triples.map((triple) => ({ triple, features: [] })),
});

const shared = {
  name: "shared",
  targets: { "cfg(windows)": { dependencies: { winapi: optional } } },
  dependencies: { extra: optional },
};
const registry = [
  shared,
  { name: "derive", procMacro: true, targets: { "cfg(unix)": { dependencies: { libc: "1" } } } },
  ...crates("winapi", "extra", "libc"),
];
const asking = (...features: string[]) => ({ shared: { version: "1", features } });

async function compiled(root: Partial<PackageSpec>, options: object, resolver = "2") {
  return namesIn(await graphOf({ root, crates: registry, workspace: { resolver } }, options)).slice(1);
}

test("a feature asked for on the host does not reach the target, except under resolver 1", async () => {
  const root = { dependencies: asking(), build: asking("winapi") };
  expect(await compiled(root, on(WINDOWS))).toEqual(["shared"]);
  expect(await compiled(root, on(WINDOWS), "1")).toEqual(["shared", "winapi"]);
});

test("dev features count only with dev-dependencies, except under resolver 1", async () => {
  const root = { dependencies: asking(), dev: asking("extra") };
  expect(await compiled(root, on(LINUX))).toEqual(["extra", "shared"]);
  expect(await compiled(root, { ...on(LINUX), excludeDev: true })).toEqual(["shared"]);
  expect(await compiled(root, { ...on(LINUX), excludeDev: true }, "1")).toEqual(["extra", "shared"]);
});

test("what a procedural macro needs is judged for the host", async () => {
  const root = { dependencies: { derive: "1" } };
  expect(await compiled(root, on(WINDOWS))).toEqual(["derive", "libc"]);
  expect(await compiled(root, { ...on(LINUX), host: WINDOWS })).toEqual(["derive"]);
});

test.each([
  ["", []],
  ["proc-macro = false", ["winapi"]],
])("a macro by its crate type, with %j, needs %j when built for Windows", async (line, needed) => {
  const manifest = `[package]\nname = "odd"\nversion = "1.0.0"\n[lib]\ncrate-type = ["proc-macro"]\n${line}\n`;
  const odd = {
    name: "odd",
    targets: { "cfg(windows)": { dependencies: { winapi: "1" } } },
    files: { "Cargo.toml": `${manifest}[target.'cfg(windows)'.dependencies]\nwinapi = "1"\n` },
  };
  const graph = await graphOf({ root: { dependencies: { odd: "1" } }, crates: [odd, ...registry] }, on(WINDOWS));
  expect(namesIn(graph).slice(1)).toEqual(["odd", ...needed]);
});

test("each target is resolved alone", async () => {
  const root = { dependencies: asking(), targets: { "cfg(unix)": { dependencies: asking("winapi") } } };
  expect(await compiled(root, on(LINUX, WINDOWS))).toEqual(["shared"]);
  expect(await compiled(root, { ...on(LINUX, WINDOWS), exact: false })).toEqual(["shared", "winapi"]);
});

test("no targets means every target that rustc has", async () => {
  const targets = { "cfg(windows)": { dependencies: { winapi: "1" } }, "cfg(loom)": { dependencies: { extra: "1" } } };
  expect(await compiled({ targets }, on())).toEqual(["winapi"]);
});

test("one key that leads to two versions switches both on", async () => {
  const targets = {
    "cfg(unix)": { dependencies: { libc: optional } },
    "cfg(windows)": { dependencies: { libc: { ...optional, version: "2" } } },
  };
  const spec = {
    root: { targets, features: { default: ["libc"] } },
    crates: [{ name: "libc" }, { name: "libc", version: "2.0.0" }],
  };
  expect((await graphOf(spec, on(LINUX, WINDOWS))).named("libc")).toHaveLength(2);
});
