import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { leakyProject } from "../support/advisories.ts";
import { CHECK_EXAMPLE, exampleProject } from "../support/example.ts";
import { git } from "../support/git-server.ts";
import { makeProject, type ProjectSpec, projectAt, projectFiles, type TestProject } from "../support/project.ts";
import { deny } from "../support/run.ts";
import { scratch, writeFiles } from "../support/scratch.ts";

const READERS = {
  gitlab: (document): string[] => document.map(({ fingerprint }) => fingerprint),
  /** What GitHub goes by. Without a hash of ours, it computes one from the line. */
  sarif: (document): string[] =>
    document.runs[0].results.map(({ ruleId, partialFingerprints, locations: [{ physicalLocation: at }] }) =>
      [ruleId, at.artifactLocation.uri, partialFingerprints.primaryLocationLineHash ?? at.region.startLine].join(" "),
    ),
};

const documentOf = async (format: string, project: TestProject, args: string[], cwd?: string) =>
  JSON.parse((await deny(project, ["--format", format, ...args], { cwd })).stdout);

describe.concurrent.each(["gitlab", "sarif"] as const)("in %s", (format) => {
  const fingerprints = async (project: TestProject, args = ["bans"], cwd?: string) =>
    READERS[format](await documentOf(format, project, ["--frozen", "check", ...args], cwd));
  const denying = (features: string[]): ProjectSpec => ({
    root: { dependencies: { tls: { version: "1", features } } },
    crates: [{ name: "tls", features: { a: [], b: [] } }],
    policy: 'bans.features = [{ crate = "tls", deny = ["a", "b"] }]',
  });

  it("each advisory of a crate has its own fingerprint, whatever its title and whatever else is found", async () => {
    const both = await fingerprints(leakyProject([{ package: "leaky" }, { package: "leaky" }]), ["advisories"]);
    const retitled = leakyProject([{ package: "leaky", id: "RUSTSEC-2020-0002", title: "Another title" }]);
    expect(new Set(both).size).toBe(2);
    expect(await fingerprints(retitled, ["advisories"])).toEqual([both[1]]);
  });

  it("a finding does not take over the fingerprint of one that was settled", async () => {
    const both = await fingerprints(makeProject(denying(["a", "b"])));
    expect(new Set(both).size).toBe(2);
    expect(await fingerprints(makeProject(denying(["b"])))).toEqual([both[1]]);
  });

  it("entries on one line differ, and keep their fingerprints when the policy is edited around them", async () => {
    const skips = '{ name = "x", version = "1" }, { name = "x", version = "2" }';
    const before = await fingerprints(makeProject({ policy: `bans.skip = [${skips}]` }));
    const edited = '# Why\nbans.skip = [\n{ name = "x", version = "2", reason = "r" }]';
    expect(new Set(before).size).toBe(2);
    expect(await fingerprints(makeProject({ policy: edited }))).toEqual([before[1]]);
  });

  it("two workspaces under one policy differ", async () => {
    const top = scratch({ ".git/HEAD": "", "deny.toml": '[bans]\ndeny = ["x"]\nskip = ["y"]' });
    const files = projectFiles({ root: { dependencies: { x: "1" } }, crates: [{ name: "x" }] });
    for (const name of ["a", "b"]) writeFiles(join(top, name), files);
    const found = await Promise.all(["a", "b"].map((name) => fingerprints(projectAt(top), ["bans"], name)));
    expect(new Set(found.flat()).size).toBe(4);
  });

  it("--since changes no fingerprint", async () => {
    const project = makeProject(denying(["a"]));
    git(project.directory, "init");
    git(project.directory, "add", "--all");
    git(project.directory, "commit", "--message=Start");
    writeFiles(project.directory, projectFiles(denying(["a", "b"])));
    expect((await fingerprints(project, ["bans", "--since", "HEAD"])).sort()).toEqual(
      (await fingerprints(project)).sort(),
    );
  });
});

it("keeps the values under which GitLab has users' findings", async () => {
  expect(READERS.gitlab(await documentOf("gitlab", exampleProject(), CHECK_EXAMPLE))).toEqual([
    "54416e795c545e444b5d817a3a276f5592b1cc105c2842f6d0f56c40db37663c",
    "6ddde3bc9443f8b0cd91998706e6015aa696fe98ca90d41026fb1a3af9f1fabd",
    "09418f63a03a0a20e7ada04d8a14c5c78464a5f3098dae8b5112ad46fd66256f",
    "6f2bfc54d185eb88d8f530031dc2b42b2efc1cba611d97fea767fa8a7074886f",
    "58d054bed62aab18d20d838d104c9baff78f05b2207eef6c2c02b35453991a93",
  ]);
});

describe.concurrent("a workspace below the top of the repository", () => {
  const files = projectFiles({
    root: { dependencies: { x: "1" } },
    crates: [{ name: "x" }],
    policy: 'bans.deny = ["x"]',
  });
  const found = async (top: string, cwd?: string) =>
    READERS.gitlab(await documentOf("gitlab", projectAt(top), ["--frozen", "check", "bans"], cwd));

  it.each([
    ["keeps its values if it is alone", [], true],
    ["keeps them with others only inside it", ["rust/fuzz/Cargo.lock", "libs/util/Cargo.toml"], true],
    ["has its own with another beside it", ["rust-tools/Cargo.lock"], false],
    ["has its own with another above it", ["Cargo.toml"], false],
  ])("%s", async (_, others, isKept) => {
    const top = scratch(Object.fromEntries(others.map((path) => [path, ""])));
    writeFiles(join(top, "rust"), files);
    git(top, "init");
    git(top, "add", "--all");
    const [below, atTop] = [await found(top, "rust"), await found(scratch(files))];
    expect([below.length, below[0] === atTop[0]]).toEqual([1, isKept]);
  });
});

it("leaves the hash to GitHub where a line of the lockfile stands for one finding", async () => {
  const { results } = (await documentOf("sarif", exampleProject(), CHECK_EXAMPLE)).runs[0];
  const left = results.filter(({ partialFingerprints }) => !partialFingerprints.primaryLocationLineHash);
  expect(left.map(({ ruleId }) => ruleId)).toEqual(["b:duplicate", "l:rejected", "s:source-not-allowed"]);
});
