import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { advisoryProject, defaultDatabaseOf } from "../support/advisories.ts";
import { projectFiles } from "../support/project.ts";
import { deny, runProgram } from "../support/run.ts";

const root = { dependencies: { leaky: "1" } };
const OLD = projectFiles({ root, crates: [{ name: "leaky" }] })["Cargo.lock"];

function moved() {
  const project = advisoryProject([{ package: "leaky", patched: [">=1.1.0"] }], {
    root,
    crates: [{ name: "leaky" }, { name: "leaky", version: "1.1.0" }],
    policy: "",
    files: {
      ".cargo/config": 'include = ["config.toml"]\nresolver.lockfile-path = "locks/Cargo.lock"',
      "locks/Cargo.lock": OLD,
    },
  });
  rmSync(join(project.directory, "Cargo.lock"));
  const [named, usual] = [join(project.directory, "locks/Cargo.lock"), join(project.directory, "Cargo.lock")];
  return { project, named, usual };
}

test.each(["fix", "audit fix"])("%s updates the named lockfile, and only when it is asked to", async (command) => {
  const { project, named, usual } = moved();
  const audit = ["audit", "--no-fetch", "--no-yanked", "--db", defaultDatabaseOf(project), "fix"];
  const args = command === "fix" ? ["--offline", "fix", "advisories"] : audit;
  expect((await deny(project, [...args, "--dry-run"])).stdout).toContain("1.1.0");
  expect(readFileSync(named, "utf8")).toBe(OLD);
  expect((await deny(project, args)).status).toBe(0);
  expect(readFileSync(named, "utf8")).toContain('version = "1.1.0"');
  expect(existsSync(usual)).toBe(false);
});

test("a missing lockfile is made where it is named, or not at all", async () => {
  const { project, named, usual } = moved();
  rmSync(named);
  const knowsTheKey = Number((await runProgram("cargo", ["-V"], project)).stdout.split(".")[1]) >= 97;
  const { status } = await deny(project, ["--offline", "check", "advisories"]);
  expect([status, existsSync(named), existsSync(usual)]).toEqual([knowsTheKey ? 0 : 64, knowsTheKey, false]);
});
