import { expect, test } from "vitest";
import type { ProjectSpec } from "../../support/project.ts";
import { DEPLOY, RUN, verdictOf, vetOffline, vettedProject } from "../../support/vet.ts";

const workspace: ProjectSpec = {
  root: { dependencies: { core: { path: "core" } }, dev: { tester: "1" } },
  members: [{ name: "core", dependencies: { parser: "1" }, build: { builder: "1" } }],
  crates: [{ name: "builder" }, { name: "leaf" }, { name: "parser", dependencies: { leaf: "1" } }, { name: "tester" }],
};

/** What builder, leaf, parser and tester must be. */
async function required(policy: object, args: string[] = []) {
  const { report } = await verdictOf(vettedProject({ config: { policy } }, workspace), args);
  return workspace.crates.map(({ name }) =>
    report.failures.find((each) => each.name === name)?.missing_criteria.join(),
  );
}

test.concurrent.each([
  ["none", {}, [DEPLOY, DEPLOY, DEPLOY, RUN]],
  ["criteria of the root", { app: { criteria: RUN } }, [RUN, RUN, RUN, RUN]],
  ["criteria that replace what is inherited", { core: { criteria: [] } }, [undefined, undefined, undefined, RUN]],
  ["dev-criteria", { app: { "dev-criteria": DEPLOY } }, [DEPLOY, DEPLOY, DEPLOY, DEPLOY]],
  ["criteria of one edge", { core: { "dependency-criteria": { parser: RUN } } }, [DEPLOY, RUN, RUN, RUN]],
  ["criteria of a dev edge", { app: { "dependency-criteria": { tester: [] } } }, [DEPLOY, DEPLOY, DEPLOY, undefined]],
  ["a third-party version", { "parser:1.0.0": { "dependency-criteria": { leaf: RUN } } }, [DEPLOY, RUN, DEPLOY, RUN]],
])("policy: %s", async (_, policy, expected) => {
  expect(await required(policy)).toEqual(expected);
});

test.concurrent.each([
  [{ gone: {} }, "the policy for gone fits no package"],
  [{ "leaf:2.0.0": {} }, "the policy for leaf:2.0.0 fits no package"],
  [{ leaf: { criteria: [] } }, "leaf:1.0.0 needs a policy of its own"],
])("the policy %j is refused", async (policy, message) => {
  const { status, report } = await verdictOf(vettedProject({ config: { policy } }, workspace));
  expect([status, report.error.message]).toEqual([255, expect.stringContaining(message)]);
});

test.concurrent.each([
  ["exclude(is_dev_only(true))", [DEPLOY, DEPLOY, DEPLOY, undefined]],
  ["exclude(all(name(parser), version(1.0.0)))", [DEPLOY, undefined, undefined, RUN]],
  ["include( any(is_workspace_member(true), not(name(builder))) )", [undefined, DEPLOY, DEPLOY, RUN]],
])("--filter-graph %s", async (filter, expected) => {
  expect(await required({}, ["--filter-graph", filter])).toEqual(expected);
});

const conditional: ProjectSpec = {
  root: {
    dependencies: { extra: { version: "1", optional: true } },
    targets: { "cfg(windows)": { dependencies: { win: "1" } }, "cfg(any())": { dependencies: { never: "1" } } },
  },
  crates: [{ name: "extra" }, { name: "never" }, { name: "win" }],
};

test("every feature and platform counts, whatever the build target is", async () => {
  const project = vettedProject({}, conditional);
  const names = async (args: string[], env = {}) =>
    (await verdictOf(project, args, { env })).report.failures?.map(({ name }) => name);
  expect(await names([], { CARGO_BUILD_TARGET: "x86_64-unknown-linux-gnu" })).toEqual(["extra", "never", "win"]);
  expect(await names(["--no-all-features"])).toEqual(["never", "win"]);
  expect(await names(["--no-all-features", "--features", "extra"])).toEqual(["extra", "never", "win"]);
  expect(await names(["--cargo-arg=--filter-platform=x86_64-unknown-linux-gnu"])).toEqual(["extra"]);
});

test("dump-graph draws the workspace, or gives all as JSON", async () => {
  const project = vettedProject({}, workspace);
  expect((await vetOffline(project, ["dump-graph"])).stdout).toMatch(
    /roots\n +node0\{app:1.0.0\}.*node2\[\/core:1.0.0\/\].*node0 --> node2\n$/s,
  );
  const nodes = JSON.parse((await vetOffline(project, ["dump-graph", "--output-format", "json"])).stdout);
  expect(nodes[2]).toMatchObject({
    name: "core",
    normal_deps: [4],
    build_deps: [1],
    reverse_deps: [0],
    is_root: false,
  });
  expect(nodes[5]).toMatchObject({ name: "tester", is_dev_only: true, is_third_party: true });
});
