import { expect, it } from "vitest";
import { makeProject } from "../support/project.ts";
import { deny } from "../support/run.ts";

const project = makeProject({
  root: {
    dependencies: { http: "1", unused: { version: "1", optional: true } },
    dev: { ssl: "2" },
    features: { default: ["secure"], secure: ["http/tls"] },
  },
  crates: [
    {
      name: "http",
      targets: { "cfg(unix)": { dependencies: { ssl: { version: "1.2", optional: true } } } },
      features: { tls: ["native"], native: ["dep:ssl"], default: ["ssl?/fast"] },
    },
    { name: "ssl", version: "1.2.3", features: { fast: ["asm"], asm: [] } },
    { name: "ssl", version: "2.0.0" },
    { name: "unused" },
  ],
  policy: "",
});

const why = (...args: string[]) => deny(project, ["--frozen", "why", ...args]);

it("shows the paths, their conditions, and who enables each feature", async () => {
  expect(await why("ssl@1")).toEqual({
    status: 0,
    stderr: "",
    stdout: `ssl v1.2.3, from crates.io

Paths
  app
    → http v1.0.0
    → ssl v1.2.3  on cfg(unix); by http's feature native ← tls

Direct dependents
  http v1.0.0  requires 1.2; on cfg(unix); by http's feature native ← tls

Enabled features
  asm   from its feature fast
  fast  from http/default
`,
  });
});

it("explains every version of a name, and a member", async () => {
  expect((await why("ssl")).stdout.match(/^ssl .*|→ \(dev\).*/gm)).toEqual([
    "ssl v1.2.3, from crates.io",
    "ssl v2.0.0, from crates.io",
    "→ (dev) ssl v2.0.0",
  ]);
  expect((await why("app")).stdout).toMatch(/^app v1.0.0, a workspace member\n.*default +from the feature selection/s);
});

it("draws the whole tree with --all-paths", async () => {
  expect((await why("ssl@1.2.3", "--all-paths")).stdout).toContain(
    "  ssl v1.2.3\n  └── http v1.0.0\n      └── app v1.0.0\n",
  );
});

it("gives the same as JSON", async () => {
  const [crate] = JSON.parse((await why("ssl@1", "--format", "json")).stdout).crates;
  expect(crate).toMatchObject({
    version: "1.2.3",
    pathCount: 1,
    paths: [[{ from: { name: "app" } }, { target: "cfg(unix)", enabledBy: ["native", "tls"] }]],
    features: [{ name: "asm" }, { name: "fast", enabledBy: [{ name: "http", feature: "default" }] }],
  });
});

it.each([
  [["htpp"], /does not depend on htpp.*http/s],
  [["ssl@3"], /it has ssl 1.2.3, 2.0.0/],
  [["ssl@new"], /'new' is not a version/],
  [["unused"], /in Cargo.lock.*--all-features/s],
  [["ssl@1", "--target", "x86_64-pc-windows-msvc"], /in Cargo.lock/],
  [["ssl", "--format", "sarif"], /no sarif format/],
])("says what is wrong with %j", async (args, message) => {
  expect(await why(...args)).toEqual({ status: 64, stdout: "", stderr: expect.stringMatching(message) });
});
