import { describe, expect, it } from "vitest";
import { COMMIT, sources, spansOf } from "../../support/bans.ts";

const GIT = "https://github.com/acme/tools";
const INDEX = "https://registry.test/index";
const project = {
  root: { dependencies: { log: "1", own: { version: "1", "registry-index": INDEX }, tool: { git: GIT, tag: "v1" } } },
  crates: [
    { name: "log" },
    { name: "own", source: `registry+${INDEX}` },
    { name: "tool", source: `git+${GIT}?tag=v1#${COMMIT}` },
  ],
};

describe("sources", () => {
  it("admits only crates.io by default, with a level for each kind", async () => {
    const ran = await sources(project, 'unknown-git = "deny"');
    expect(ran.findings).toEqual(["warning source-not-allowed own@1.0.0", "error source-not-allowed tool@1.0.0"]);
    expect(spansOf(ran, "source-not-allowed")[1]).toEqual([`git+${GIT}?tag=v1#${COMMIT}`, "tool"]);
    expect(ran.status).toBe(8);
  });

  it("drops crates.io when the list of registries is replaced", async () => {
    expect((await sources(project, `allow-registry = ["${INDEX}"]\nallow-org.github = ["acme"]`)).findings).toEqual([
      "warning source-not-allowed log@1.0.0",
      "note allowed-source own@1.0.0",
      "note allowed-by-organization tool@1.0.0",
    ]);
  });

  it("reports the entries that are no crate's first match", async () => {
    const lists = `allow-git = ["${GIT}", "${GIT}.git"]\nprivate = ["https://registry.test"]\nallow-org.github = ["acme"]`;
    const ran = await sources(project, `${lists}\nunused-allowed-org = "deny"`);
    expect(ran.findings.slice(2)).toEqual(["warning unmatched-source", "error unmatched-organization"]);
    expect(spansOf(ran, "unmatched-source")).toEqual([[`${GIT}.git`]]);
  });

  it("requires the git spec even where every source is allowed", async () => {
    const open = 'unknown-git = "allow"\nunknown-registry = "allow"\nallow-git = ["https://unused.test/a"]';
    const withSpec = async (spec: string) =>
      (await sources(project, `${open}\nrequired-git-spec = "${spec}"`)).findings.filter((line) => !/^note/.test(line));
    expect(await withSpec("tag")).toEqual([]);
    expect(await withSpec("rev")).toEqual(["error git-source-underspecified tool@1.0.0"]);
  });
});

describe("moving revs", () => {
  const revs = { full: COMMIT, short: COMMIT.slice(0, 7), pull: "refs/pull/1/head", named: "main", hex: "cafe" };
  const pinned = {
    root: { dependencies: Object.fromEntries(Object.entries(revs).map(([name, rev]) => [name, { git: GIT, rev }])) },
    crates: Object.entries(revs).map(([name, rev]) => ({
      name,
      source: `git+${GIT}?rev=${encodeURIComponent(rev)}#${COMMIT}`,
    })),
  };

  it("are all that do not name the locked commit", async () => {
    const ran = await sources(pinned, 'moving-git-rev = "deny"');
    expect(ran.findings.filter((line) => line.startsWith("error"))).toEqual(
      ["hex", "named", "pull"].map((name) => `error moving-git-rev ${name}@1.0.0`),
    );
  });

  it("are not reported by default", async () => {
    expect((await sources(pinned, "")).stderr).not.toContain("moving-git-rev");
  });
});
