import { describe, expect, it } from "vitest";
import { bans, COMMIT, spansOf } from "../../support/bans.ts";

const versions = (name: string, ...all: string[]) => all.map((version) => ({ name, version }));
const project = {
  root: { dependencies: { log: "10", old: "1" }, dev: { bench: "1" } },
  crates: [
    { name: "old", dependencies: { shim: "1" } },
    { name: "shim", dependencies: { log: "9" } },
    { name: "bench", dependencies: { log: "8" } },
    ...versions("log", "8.0.0", "9.0.0", "10.0.0"),
  ],
};

describe("duplicates", () => {
  it("warns once per name, with the versions ascending, and leaves out dev-dependencies", async () => {
    const ran = await bans(project, "");
    expect(ran.findings).toEqual(["warning duplicate log@9.0.0 log@10.0.0"]);
    expect(spansOf(ran, "duplicate")).toEqual([["9.0.0", "10.0.0"]]);
  });

  it("counts dev-dependencies on request", async () => {
    const ran = await bans(project, 'multiple-versions = "deny"\nmultiple-versions-include-dev = true');
    expect(ran.findings).toEqual(["error duplicate log@8.0.0 log@9.0.0 log@10.0.0"]);
  });

  it("is silent when allowed, unless the crate is limited to one version", async () => {
    const limited = (spec: string) =>
      bans(project, `multiple-versions = "allow"\ndeny = [{ crate = "${spec}", deny-multiple-versions = true }]`);
    expect((await limited("old")).findings).toEqual([]);
    expect((await limited("log@9")).findings).toEqual(["error duplicate log@9.0.0 log@10.0.0"]);
  });

  it("counts one version from two sources", async () => {
    const git = "https://example.com/log";
    const ran = await bans(
      {
        root: { dependencies: { log: "1", fork: { package: "log", git } } },
        crates: [{ name: "log" }, { name: "log", source: `git+${git}#${COMMIT}` }],
      },
      "",
    );
    expect(ran.findings).toEqual(["warning duplicate log@1.0.0 log@1.0.0"]);
    expect(ran.diagnostics[0].message).toContain("1.0.0 (git), 1.0.0 (crates.io)");
  });

  it("passes over a version that only another version uses", async () => {
    const crates = [{ name: "log", dependencies: { log: "2" } }, ...versions("log", "2.0.0")];
    expect((await bans({ root: { dependencies: { log: "1" } }, crates }, "")).findings).toEqual([]);
  });
});

describe("skip", () => {
  it("hides a version", async () => {
    expect((await bans(project, 'skip = ["log@9"]')).findings).toEqual(["note skipped log@9.0.0"]);
  });

  it("reports entries that match nothing counted, or a crate with one version", async () => {
    const ran = await bans(project, 'skip = ["log@9", "log@8", "old"]');
    expect(spansOf(ran, "unmatched-skip")).toEqual([["log@8"]]);
    expect(spansOf(ran, "unnecessary-skip")).toEqual([["old"]]);
  });
});

describe("skip-tree", () => {
  it("hides all below a crate and reports a root that is absent", async () => {
    expect((await bans(project, 'skip-tree = ["shim", "gone"]')).findings).toEqual([
      "warning unmatched-skip-root",
      "note skipped-by-root log@9.0.0",
      "note skipped-by-root shim@1.0.0",
    ]);
  });

  it.each([
    [0, 2],
    [2, 2],
    [3, 0],
  ])("counts the root as the first level of depth %i", async (depth, status) => {
    const ran = await bans(project, `multiple-versions = "deny"\nskip-tree = [{ crate = "old", depth = ${depth} }]`);
    expect(ran.status).toBe(status);
  });

  it.each(["a-detour", "z-detour"])("measures depth along the shortest path, beside %s", async (detour) => {
    const crates = [
      { name: "top", dependencies: { [detour]: "1", middle: "1" } },
      { name: detour, dependencies: { middle: "1" } },
      { name: "middle", dependencies: { log: "1" } },
      ...versions("log", "1.0.0", "2.0.0"),
    ];
    const root = { dependencies: { top: "1", log: "2" } };
    const ran = await bans({ root, crates }, 'skip-tree = [{ crate = "top", depth = 3 }]');
    expect(ran.findings).toContain("note skipped-by-root log@1.0.0");
  });
});
