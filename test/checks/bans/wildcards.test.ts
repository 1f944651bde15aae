import { describe, expect, it } from "vitest";
import { bans, spansOf } from "../../support/bans.ts";

const DENY = 'wildcards = "deny"\n';

describe("wildcards", () => {
  const loose = {
    root: { dependencies: { any: "*", minor: "1.*", shared: { workspace: true } }, dev: { app: { path: "." } } },
    workspace: { dependencies: { shared: { version: "*" } } },
    crates: [{ name: "any", dependencies: { minor: "*" } }, { name: "minor" }, { name: "shared" }],
  };

  it("reports a local crate once, at each declaration and at what it inherits", async () => {
    const ran = await bans(loose, DENY);
    expect(ran.findings).toEqual(["error wildcard app@1.0.0"]);
    expect(ran.diagnostics[0].message).toBe("app@1.0.0 accepts any version of 'any', 'shared'");
    expect(spansOf(ran, "wildcard")[0]).toHaveLength(3);
  });

  it("is off by default, and for a skipped crate", async () => {
    expect((await bans(loose, "")).findings).toEqual([]);
    expect((await bans(loose, `${DENY}skip-tree = [{ crate = "app", depth = 1 }]`)).status).toBe(0);
  });

  it("exempts paths only where they are never published", async () => {
    const base = { base: { path: "../base" } };
    const members = [
      { name: "base" },
      { name: "public", dependencies: base },
      { name: "private", dependencies: base, package: { publish: false } },
      { name: "registry-user", dependencies: { any: "*" }, package: { publish: false } },
      { name: "tester", dev: base },
    ];
    const project = { members, crates: [{ name: "any" }] };
    expect((await bans(project, DENY)).findings).toHaveLength(4);
    expect((await bans(project, `${DENY}allow-wildcard-paths = true`)).findings).toEqual([
      "error wildcard public@1.0.0",
      "error wildcard registry-user@1.0.0",
    ]);
  });

  it("says so when a wildcard comes from another workspace", async () => {
    const manifest = `[package]\nname = "other"\nversion = "1.0.0"\n[dependencies]\nany.workspace = true\n[workspace.dependencies]\nany = "*"\n`;
    const project = {
      root: { dependencies: { other: { path: "other", version: "1" } } },
      outside: [{ name: "other", dependencies: { any: "*" } }],
      crates: [{ name: "any" }],
      files: { "other/Cargo.toml": manifest },
    };
    expect((await bans(project, DENY)).findings).toEqual([
      "error wildcard other@1.0.0",
      "note unresolved-workspace-dependency other@1.0.0",
    ]);
  });
});
