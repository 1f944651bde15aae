import { expect, test } from "vitest";
import { type ProjectSpec, projectFiles } from "../../support/project.ts";
import {
  DEPLOY,
  GIT_SOURCE,
  GIT_URL,
  type StoreSpec,
  standardStore,
  storeOf,
  verdictOf,
  vetOffline,
  vettedProject,
} from "../../support/vet.ts";
import { startWorld } from "../../support/vet-world.ts";

const UNVETTED = "takes the place of the crate from crates.io, and is not vetted";
const auditAs = (choice: boolean) => ({ config: { policy: { leaf: { "audit-as-crates-io": choice } } } });
const patched: ProjectSpec = {
  outside: [{ name: "leaf", version: "1.2.0" }],
  tables: { patch: { "crates-io": { leaf: { path: "leaf" } } } },
};

test.each([["--locked"], ["check"]])("a crate patched to a local copy needs a policy, with %s", async (word) => {
  const { status, stderr } = await vetOffline(vettedProject({}, patched), [word]);
  expect([status, stderr]).toEqual([255, expect.stringContaining(UNVETTED)]);
  expect(stderr).toMatch(/Cargo.toml:\d+/);
  expect(await verdictOf(vettedProject(auditAs(false), patched))).toMatchObject({ status: 0, stderr: "" });
  expect((await verdictOf(vettedProject(auditAs(true), patched))).crates).toEqual([`leaf 1.2.0 misses ${DEPLOY}`]);
});

test("nor does one patched to git below another crate, or overridden by `paths`", async () => {
  const toGit = vettedProject(
    {},
    {
      root: { dependencies: { middle: "1" } },
      crates: [
        { name: "middle", dependencies: { leaf: "1" } },
        { name: "leaf", source: GIT_SOURCE },
      ],
      tables: { patch: { "crates-io": { leaf: { git: GIT_URL } } } },
    },
  );
  expect((await verdictOf(toGit)).report.error.message).toContain(UNVETTED);
  const overridden = vettedProject(
    {},
    {
      outside: patched.outside,
      files: { ".cargo/config.toml": `paths = ["leaf"]\n${projectFiles({})[".cargo/config.toml"]}` },
    },
  );
  expect((await verdictOf(overridden)).report.error.message).toContain(UNVETTED);
});

test("init brings a patched crate under vetting", async () => {
  const project = vettedProject({}, patched);
  await vetOffline(project, ["init", "--store-path", "new"]);
  expect((await verdictOf(project, ["--store-path", "new"])).crates).toEqual(["leaf 1.2.0 exempted"]);
});

async function withLocalCopy(version: string, description: string, store: StoreSpec) {
  const world = await startWorld(
    ["1.0.0", "2.0.0"].map((each) => ({ name: "leaf", version: each, package: { description: "Leaves." } })),
  );
  const outside = [{ name: "leaf", version, package: { description } }];
  return {
    world,
    project: world.project({
      root: { dependencies: { leaf: { path: "leaf" } } },
      outside,
      files: standardStore(store),
    }),
  };
}

test("a path package that is like a published crate needs a decision, which regenerate makes", async () => {
  const { project } = await withLocalCopy("1.0.0", "Leaves.", {});
  expect(await project.vet()).toMatchObject({
    status: 255,
    stderr: expect.stringContaining("a crate there has its name"),
  });
  await project.vet(["regenerate", "audit-as-crates-io"]);
  expect(storeOf(project).config.policy).toEqual(auditAs(true).config.policy);
});

test("a mere namesake needs none, and cannot be audited as the published crate", async () => {
  expect((await (await withLocalCopy("1.0.0", "Ours.", {})).project.vet()).status).toBe(0);
  const { project } = await withLocalCopy("1.0.0", "Ours.", auditAs(true));
  expect((await project.vet()).stderr).toContain("no crate there is like it");
});

test("when crates.io cannot be asked, that is said", async () => {
  const { world, project } = await withLocalCopy("1.0.0", "Leaves.", {});
  void world.fail(/api/, { status: 403 });
  expect((await project.vet()).stderr).toContain("cannot tell whether leaf is a copy");
});

test.each([
  ["1.5.0", "1.0.0"],
  ["0.1.0", "1.0.0"],
])("the unpublished version %s is audited as %s until it is published", async (version, auditedAs) => {
  const audits = { audits: { leaf: [auditedAs].map((each) => ({ version: each, criteria: DEPLOY })) } };
  const { world, project } = await withLocalCopy(version, "Leaves.", { ...auditAs(true), audits });
  await project.vet();
  expect(storeOf(project).lock.unpublished).toEqual({ leaf: [{ version, audited_as: auditedAs }] });
  expect((await verdictOf(project)).crates).toEqual([`leaf ${version} audited`]);
  world.published.push({ name: "leaf", version });
  expect((await project.vet()).stderr).toContain("deny vet regenerate unpublished");
  await project.vet(["regenerate", "unpublished"]);
  expect((await verdictOf(project)).crates).toEqual([`leaf ${version} misses ${DEPLOY}`]);
});
