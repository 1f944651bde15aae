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

  it("are those that match no resolved package", async () => {
    const ran = await bans(project, ON);
    expect(spansOf(ran, "unused-workspace-dependency").flat().sort()).toEqual(["extra", "gone", "log2"]);
    expect(ran.diagnostics.find(({ message }) => message.includes("extra"))?.notes?.[0]).toContain("'one' inherits it");
  });

  it("do not include an optional one that is on, or one that is only excluded", async () => {
    const ran = await bans(project, ON, ["--all-features", "--exclude", "log"]);
    expect(spansOf(ran, "unused-workspace-dependency").flat().sort()).toEqual(["gone", "log2"]);
  });
});
