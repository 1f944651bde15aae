import { describe, expect, it } from "vitest";
import { bans, spansOf } from "../../support/bans.ts";

const ON = "[bans.workspace-dependencies]\n";
const inherit = { workspace: true };

describe("workspace duplicates", () => {
  const project = {
    members: [
      { name: "base" },
      { name: "one", dependencies: { log: inherit, json: "1", once: "1", zip: inherit, base: { path: "../base" } } },
      {
        name: "two",
        dependencies: { log: "1", json: "1", unzip: { package: "zip", version: "1" }, base: { path: "../base" } },
      },
    ],
    workspace: { dependencies: { log: "1", zip: "1" } },
    crates: ["log", "json", "once", "zip"].map((name) => ({ name })),
  };

  it("reports repeated declarations that could inherit", async () => {
    const ran = await bans(project, ON);
    expect(spansOf(ran, "workspace-duplicate")).toEqual([
      ["base", "base"],
      ["json", "json"],
      ["log", "log"],
    ]);
    expect(ran.status).toBe(2);
  });

  it("can leave out path dependencies, and is off without its table", async () => {
    const ran = await bans(project, `${ON}duplicates = "warn"\ninclude-path-dependencies = false`);
    expect(ran.findings).toEqual(["warning workspace-duplicate json@1.0.0", "warning workspace-duplicate log@1.0.0"]);
    expect((await bans(project, "")).findings).toEqual([]);
  });

  it("counts only the kinds that a member lists", async () => {
    const metadata = { "cargo-deny": { "workspace-duplicates": [""] } };
    const members = [
      { name: "one", dependencies: { log: "1", json: "1" } },
      { name: "two", dependencies: { log: "1" }, dev: { json: "1" }, package: { metadata } },
    ];
    const ran = await bans({ members, crates: project.crates }, ON);
    expect(ran.findings).toEqual(["error workspace-duplicate log@1.0.0"]);
  });
});

describe("unused workspace dependencies", () => {
  const project = {
    members: [{ name: "one", dependencies: { log: inherit, fork: inherit, extra: { ...inherit, optional: true } } }],
    outside: [{ name: "fork" }],
    workspace: {
      dependencies: { log: "1", fork: "1", extra: "1", deep: "1", gone: "1", log2: { package: "log", version: "2" } },
    },
    tables: { patch: { "crates-io": { fork: { path: "fork" } } } },
    crates: [{ name: "log", dependencies: { deep: "1" } }, { name: "deep" }, { name: "extra" }],
  };

  it.each([[[]], [["--all-features", "--exclude", "log"]]])(
    "are those that no member inherits, under %j",
    async (args) => {
      const ran = await bans(project, ON, args);
      expect(spansOf(ran, "unused-workspace-dependency").flat().sort()).toEqual(["deep", "gone", "log2"]);
    },
  );

  it("are not those of another kind, platform or member than is checked", async () => {
    const members = [
      { name: "one", dependencies: { own: "1" } },
      { name: "two", dev: { mock: inherit }, targets: { "cfg(windows)": { build: { alias: inherit } } } },
    ];
    const workspace = { dependencies: { own: "1", mock: "1", alias: { package: "win", version: "1" } } };
    const crates = ["own", "mock", "win"].map((name) => ({ name }));
    const args = ["--manifest-path", "one/Cargo.toml", "--exclude-dev", "--target", "x86_64-unknown-linux-gnu"];
    const ran = await bans({ members, workspace, crates }, ON, args);
    expect(spansOf(ran, "unused-workspace-dependency")).toEqual([["own"]]);
  });
});
