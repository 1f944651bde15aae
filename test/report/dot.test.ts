import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { makeProject, projectAt } from "../support/project.ts";
import { deny } from "../support/run.ts";
import { writeFiles } from "../support/scratch.ts";

async function graphWith(highlight: string) {
  const project = makeProject({
    root: { dependencies: { twice: "2" }, build: { old: "1" } },
    crates: [{ name: "old", dependencies: { twice: "1" } }, { name: "twice" }, { name: "twice", version: "2.0.0" }],
    policy: `[bans]\nhighlight = "${highlight}"`,
    files: { "out/graph_output/stale.dot": "", "out/kept.txt": "" },
  });
  await deny(project, ["--frozen", "check", "bans", "-g", "out"]);
  const out = join(project.directory, "out");
  return { out, dot: readFileSync(join(out, "graph_output/twice.dot"), "utf8") };
}

it("draws each duplicate with all that depends on it", async () => {
  const { out, dot } = await graphWith("all");
  expect(readdirSync(out).sort()).toEqual(["graph_output", "kept.txt"]);
  expect(readdirSync(join(out, "graph_output"))).toEqual(["twice.dot"]);
  expect(dot).toBe(`digraph {
    0 [label="1.0.0", shape=box, style=rounded, color=red]
    1 [label="2.0.0", shape=box, style=rounded, color=red]
    2 [label="old 1.0.0", shape=box, style=rounded]
    3 [label="app 1.0.0", shape=box, style=rounded]
    2 -> 0 [color=blue]
    3 -> 2 [color=blue, label="build"]
    3 -> 1 [color=red]
    subgraph cluster_0 {
        {rank=same 0 1 }
        style="rounded,filled";
        label="twice"
    }
}
`);
});

it.each([
  ["simplest-path", ["red"]],
  ["lowest-version", ["blue", "blue"]],
])("colours only the edges that highlight = %s asks for", async (highlight, colors) => {
  const { dot } = await graphWith(highlight);
  expect([...dot.matchAll(/-> \d \[color=(\w+)/g)].map(([, color]) => color)).toEqual(colors);
});

it("says so when the directory cannot be made", async () => {
  const { status, stderr } = await deny(makeProject(), ["--frozen", "check", "bans", "-g", "Cargo.toml"]);
  expect(status).toBe(64);
  expect(stderr).toContain("cannot write the graphs");
});

it("replaces and removes only graphs that it drew", async () => {
  const { out, dot } = await graphWith("all");
  const project = projectAt(dirname(out));
  const folder = join(out, "graph_output");
  writeFiles(folder, { "gone.dot": dot, "mine.dot": "digraph { a -> b }", "twice.svg": "<svg/>" });
  const run = (check: string) => deny(project, ["--frozen", "check", check, "-g", "out"]);
  await run("sources");
  expect(readdirSync(folder)).toContain("gone.dot");
  await run("bans");
  expect(readdirSync(folder).sort()).toEqual(["mine.dot", "twice.dot", "twice.svg"]);
  writeFiles(folder, { "twice.dot": "mine" });
  expect(await run("bans")).toMatchObject({ status: 64, stderr: expect.stringContaining("deny did not make") });
  expect(readFileSync(join(folder, "twice.dot"), "utf8")).toBe("mine");
});
