import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { advisoryProject } from "../support/advisories.ts";
import { type CrateSpec, projectFiles, type TestProject } from "../support/project.ts";
import { deny } from "../support/run.ts";

const read = ({ directory }: TestProject, name: string) => readFileSync(join(directory, name), "utf8");
const versions = (project: TestProject) =>
  [...read(project, "Cargo.lock").matchAll(/name = "(.*)"\nversion = "(.*)"/g)].map(
    ([, name, version]) => `${name}@${version}`,
  );

/** Locked to 1.0.0 of everything, while the registry has moved on. */
function outdated(policy = "") {
  const members = [{ name: "app", dependencies: { leaky: "1", pulled: "1", stuck: "1", fine: "1" } }];
  const locked: CrateSpec[] = [
    { name: "leaky" },
    { name: "pulled", yanked: true },
    { name: "stuck" },
    { name: "fine" },
  ];
  const newer = locked.map(({ name }) => ({ name, version: name === "stuck" ? "2.0.0" : "1.1.0" }));
  const advisories = [
    { package: "leaky", patched: [">=1.1.0"] },
    { package: "stuck", patched: [">=2.0.0"] },
  ];
  const files = { "Cargo.lock": projectFiles({ members, crates: locked })["Cargo.lock"] };
  return advisoryProject(advisories, { members, crates: [...locked, ...newer], policy, files });
}

it("makes the compatible updates that clear advisories and yanks, and no others", async () => {
  const project = outdated();
  const { status, stderr } = await deny(project, ["--offline", "fix", "advisories"], { cwd: "app" });
  expect(versions(project)).toEqual(["app@1.0.0", "fine@1.0.0", "leaky@1.1.0", "pulled@1.1.0", "stuck@1.0.0"]);
  expect([status, stderr]).toEqual([1, expect.stringContaining("stuck 1.0.0 is vulnerable")]);
  expect((await deny(project, ["--offline", "fix", "advisories"])).stderr).toContain("nothing to fix");
});

it("drops an ignore that its update has made stale, and previews both", async () => {
  const project = outdated('advisories.ignore = ["RUSTSEC-2020-0001", "RUSTSEC-2020-0002"]\n');
  const before = read(project, "Cargo.lock");
  const { stdout } = await deny(project, ["--offline", "fix", "advisories", "--dry-run"]);
  expect(stdout).toContain('+advisories.ignore = ["RUSTSEC-2020-0002"]');
  expect(stdout).toContain('+version = "1.1.0"');
  expect(read(project, "Cargo.lock")).toBe(before);
  expect((await deny(project, ["--offline", "fix", "advisories"])).status).toBe(0);
  expect(read(project, "deny.toml")).toBe('advisories.ignore = ["RUSTSEC-2020-0002"]\n');
});

it.each([
  ["--frozen", {}, "forbid"],
  ["--offline", { CARGO: "no-such-program" }, "Cargo is not installed"],
])("says why it does not update under %s with %j", async (flag, env, reason) => {
  const project = outdated();
  const before = read(project, "Cargo.lock");
  const { status, stderr } = await deny(project, [flag, "fix", "advisories"], { env });
  expect([status, stderr, read(project, "Cargo.lock")]).toEqual([1, expect.stringContaining(reason), before]);
});
