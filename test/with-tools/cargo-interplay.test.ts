import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { crates, graphAt, namesIn, optional } from "../support/graph.ts";
import { makeProject, projectFiles } from "../support/project.ts";
import { deny, runProgram } from "../support/run.ts";
import { writeFiles } from "../support/scratch.ts";

const spec = {
  root: { dependencies: { lib: "1", alias: { ...optional, package: "extra" } }, dev: { tester: "1" } },
  crates: crates("lib", "extra", "tester"),
  policy: '[bans]\ndeny = ["lib"]',
};

describe("with Cargo installed", () => {
  const stale = () => makeProject({ ...spec, files: { "Cargo.lock": projectFiles({})["Cargo.lock"] } });

  test("a stale lockfile is refreshed, and the new crates are checked", async () => {
    const { status, stderr } = await deny(stale(), ["--offline", "check", "bans"]);
    expect(stderr).toContain("Cargo has refreshed it");
    expect(status).toBe(2);
  });

  test("a missing lockfile is written", async () => {
    const project = makeProject(spec);
    rmSync(join(project.directory, "Cargo.lock"));
    expect((await deny(project, ["--offline", "check", "bans"])).status).toBe(2);
    expect(existsSync(join(project.directory, "Cargo.lock"))).toBe(true);
  });

  test("--locked leaves a stale lockfile alone and stops", async () => {
    const project = stale();
    expect((await deny(project, ["--frozen", "check", "bans"])).status).toBe(64);
    expect(readFileSync(join(project.directory, "Cargo.lock"), "utf8")).not.toContain("lib");
  });

  test("a compiler named by the project's config is not run", async () => {
    const project = stale();
    const config = `${projectFiles(spec)[".cargo/config.toml"]}\n[build]\nrustc = "./missing"\nrustc-wrapper = "./missing"`;
    writeFiles(project.directory, { ".cargo/config.toml": config });
    expect((await deny(project, ["--offline", "check", "bans"])).status).toBe(2);
  });
});

describe("saved metadata", () => {
  async function saved(...flags: string[]) {
    const project = makeProject(spec);
    const { stdout } = await runProgram("cargo", ["metadata", "--frozen", "--format-version=1", ...flags], project);
    writeFiles(project.directory, { "metadata.json": stdout });
    return project;
  }

  test("decides the features, while kinds are still filtered", async () => {
    const graph = await graphAt(await saved("--all-features"), { metadataPath: "metadata.json", excludeDev: true });
    expect(namesIn(graph)).toEqual(["app", "extra", "lib"]);
  });

  test("without dependencies is refused", async () => {
    await expect(graphAt(await saved("--no-deps"), { metadataPath: "metadata.json" })).rejects.toThrow("--no-deps");
  });
});
