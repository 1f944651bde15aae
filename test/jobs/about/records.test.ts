import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it } from "vitest";
import { ACCEPT, APACHE, aboutProject, attribution, mitOf } from "../../support/about.ts";
import { makeProject } from "../../support/project.ts";
import { CRATES_IO } from "../../support/project-packages.ts";
import { RICH_PROJECT } from "./rich-project.ts";

const project = makeProject(RICH_PROJECT);
const { data } = await attribution(project, ["--frozen", "--workspace"]);
const recordOf = (name: string) => data.crates.find((entry) => entry.package.name === name).package;

it("describes a package as `cargo metadata` does", () => {
  const directory = join(project.directory, "tool-kit");
  expect(recordOf("tool-kit")).toMatchObject({
    id: `path+${pathToFileURL(directory)}#1.0.0`,
    source: null,
    authors: ["Ann <ann@example.com>"],
    license: "MIT OR Apache-2.0",
    manifest_path: join(directory, "Cargo.toml"),
    readme: "README.md",
    rust_version: "1.70.0",
    features: { default: ["short"], short: ["dep:short"] },
    publish: null,
  });
  expect(recordOf("leaf")).toMatchObject({ id: `${CRATES_IO}#leaf@1.0.0`, source: CRATES_IO, readme: null });
  expect(recordOf("leaf")).not.toHaveProperty("metadata");
});

it("lists declared and discovered targets", () => {
  const lines = recordOf("tool-kit").targets.map(({ kind, name, src_path }) =>
    [kind, name, src_path.slice(project.directory.length).replaceAll("\\", "/")].join(" "),
  );
  expect(lines).toEqual([
    "lib tool_kit /tool-kit/src/lib.rs",
    "bin nested /tool-kit/src/bin/nested/main.rs",
    "bin tool-kit /tool-kit/src/main.rs",
    "example demo /tool-kit/examples/demo.rs",
    "test smoke /tool-kit/tests/smoke.rs",
    "custom-build build-script-build /tool-kit/build.rs",
  ]);
  expect(recordOf("app").targets.map(({ name }) => name)).toEqual(["app", "only"]);
  expect(recordOf("macros").targets).toMatchObject([{ kind: ["proc-macro"], doctest: true }]);
});

it("lists dependencies in Cargo's order and spelling", () => {
  expect(recordOf("tool-kit").dependencies).toMatchObject([
    { name: "leaf", rename: "short", req: "^1", kind: "normal", optional: true, source: CRATES_IO, target: null },
    { name: "macros", kind: "build", req: ">=1, <2", target: 'cfg(any(unix, target_os = "wasi"))' },
  ]);
  expect(recordOf("app").dependencies).toMatchObject([
    { req: "*", source: null, path: join(project.directory, "tool-kit") },
  ]);
});

it("groups texts by license and content, and ranks licenses by use", async () => {
  const crates = [
    { name: "a", files: { LICENSE: mitOf("Zed") } },
    { name: "b", files: { LICENSE: mitOf("Ann") } },
    { name: "c", license: "MIT AND Apache-2.0", files: { LICENSE: mitOf("Zed"), COPYING: APACHE } },
  ];
  const { data } = await attribution(aboutProject(crates, ACCEPT));
  expect(Object.keys(data)).toEqual(["overview", "licenses", "crates"]);
  expect(data.overview).toEqual([
    { count: 3, name: "MIT License", id: "MIT", indices: [1, 2], text: mitOf("Ann") },
    { count: 1, name: "Apache License 2.0", id: "Apache-2.0", indices: [0], text: APACHE },
  ]);
  expect(
    data.licenses.map(({ first_of_kind, used_by }) => [first_of_kind, ...used_by.map(({ crate }) => crate.name)]),
  ).toEqual([
    [true, "c"],
    [true, "b"],
    [false, "a", "c"],
  ]);
});
