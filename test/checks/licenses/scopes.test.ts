import { expect, test } from "vitest";
import { makeProject, type PackageSpec } from "../../support/project.ts";
import { check } from "../../support/run.ts";

const uses = { gnu: "1" };
const ONLY_TOOLS = 'allow = ["MIT", { license = "GPL-3.0-only", members = ["tool-*"] }]';

async function run(core: Partial<PackageSpec>, policy: string) {
  const project = makeProject({
    members: [
      { name: "core", ...core },
      { name: "tool-a", dependencies: uses },
    ],
    crates: [{ name: "gnu", license: "GPL-3.0-only" }],
    policy: `[licenses]\nunused-allowed-license = "allow"\nunused-license-exception = "allow"\n${policy}`,
  });
  return check(project, ["licenses"]);
}

test("an allowance for some members holds while no other member uses the crate", async () => {
  expect((await run({}, ONLY_TOOLS)).findings).toEqual([]);
  const { findings, diagnostics } = await run({ dependencies: uses }, ONLY_TOOLS);
  expect(findings).toEqual(["error rejected gnu@1.0.0"]);
  expect(diagnostics[0].notes?.join()).toContain("a dependency of 'core'");
});

test("a member that depends on a permitted one is not permitted by that", async () => {
  const { findings } = await run({ dependencies: { "tool-a": { path: "../tool-a" } } }, ONLY_TOOLS);
  expect(findings).toEqual(["error rejected gnu@1.0.0"]);
});

test("a use of a kind that is not checked does not void an allowance", async () => {
  expect((await run({ dev: uses }, ONLY_TOOLS)).findings).toEqual([]);
  expect((await run({ dev: uses }, `${ONLY_TOOLS}\ninclude-dev = true`)).findings).toEqual([
    "error rejected gnu@1.0.0",
  ]);
});

test("an exception is limited in the same way, also by kind", async () => {
  const policy = (kind: string) =>
    `allow = ["MIT"]\nexceptions = [{ crate = "gnu", allow = ["GPL-3.0-only"], kinds = ["${kind}"] }]`;
  expect((await run({}, policy("normal"))).findings).toEqual([]);
  expect((await run({}, policy("build"))).findings).toEqual(["error rejected gnu@1.0.0"]);
});
