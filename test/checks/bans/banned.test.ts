import { describe, expect, it } from "vitest";
import { bans, spansOf } from "../../support/bans.ts";

const project = {
  root: { dependencies: { client: "1", server: "1" }, dev: { mock: "1" } },
  crates: [
    { name: "client", dependencies: { tls: "1" } },
    { name: "server", dependencies: { tls: "1" } },
    { name: "tls", version: "1.2.0" },
    { name: "mock" },
  ],
};

describe("deny", () => {
  it("reports each crate once for each entry that matches it, dev-dependencies too", async () => {
    const ran = await bans(project, 'deny = ["tls", "tls@1.2", "tls:>=2", "mock", "absent"]');
    expect(ran.findings).toEqual(["error banned mock@1.0.0", "error banned tls@1.2.0", "error banned tls@1.2.0"]);
    expect(ran.status).toBe(2);
  });

  it("points at the ban, its reason, its substitute and the manifest", async () => {
    const ran = await bans(project, 'deny = [{ crate = "client", reason = "slow", use-instead = "quick" }]');
    expect(spansOf(ran, "banned")).toEqual([["client", "slow", "quick", "client"]]);
    expect(ran.diagnostics[0].notes).toEqual(["use quick instead"]);
  });

  it("exempts members under allow-workspace", async () => {
    expect((await bans(project, 'deny = ["app"]')).findings).toEqual(["error banned app@1.0.0"]);
    expect((await bans(project, 'deny = ["app"]\nallow-workspace = true')).findings).toEqual([]);
  });
});

describe("prereleases", () => {
  const early = {
    root: { dependencies: { tls: "1.3.0-rc.1" } },
    crates: [{ name: "tls", version: "1.3.0-rc.1", features: { default: [] } }],
  };

  it.each([
    ['deny = ["tls:*", "tls:>=1, <2", "tls:<1.2", "tls@1.3.0"]', ["error banned", "error banned"]],
    ['features = [{ crate = "tls:1", deny = ["default"] }]', ["error feature-banned"]],
    ['allow = ["tls:*"]\nallow-workspace = true', ["note allowed"]],
    ['allow = ["tls:1"]\nallow-workspace = true', ["error not-allowed"]],
  ])("under %j give %j", async (policy, expected) => {
    const { diagnostics } = await bans(early, policy);
    expect(diagnostics.map(({ severity, code }) => `${severity} ${code}`)).toEqual(expected);
  });
});

describe("wrappers", () => {
  it("admit a crate when they cover every dependent", async () => {
    const ran = await bans(project, 'deny = [{ crate = "tls", wrappers = ["client", "server"] }]');
    expect(ran.findings).toEqual(["note allowed-by-wrapper tls@1.2.0", "note allowed-by-wrapper tls@1.2.0"]);
    expect(ran.status).toBe(0);
  });

  it("report the other dependents, and the wrappers that wrap nothing", async () => {
    const ran = await bans(project, 'deny = [{ crate = "tls", wrappers = ["client", "mock"] }]');
    expect(ran.findings).toEqual([
      "note allowed-by-wrapper tls@1.2.0",
      "warning unmatched-wrapper tls@1.2.0",
      "error banned tls@1.2.0",
      "warning unused-wrapper",
    ]);
    expect(spansOf(ran, "unused-wrapper")).toEqual([["mock"]]);
  });

  it("admit a crate that nothing depends on", async () => {
    const ran = await bans(project, 'deny = [{ crate = "app", wrappers = ["other"] }]');
    expect(ran.findings).toEqual(["warning unused-wrapper"]);
  });
});

describe("allow", () => {
  it("refuses all that it does not list, members too, and does not lift a ban", async () => {
    const ran = await bans(project, 'allow = ["client", "server", "tls@1.1", "mock"]\ndeny = ["mock@1"]');
    expect(ran.findings).toEqual([
      "error banned mock@1.0.0",
      "error not-allowed app@1.0.0",
      "note allowed client@1.0.0",
      "note allowed mock@1.0.0",
      "note allowed server@1.0.0",
      "error not-allowed tls@1.2.0",
    ]);
  });

  it("needs no entry for members under allow-workspace", async () => {
    const ran = await bans(project, 'allow = ["client", "server", "tls", "mock"]\nallow-workspace = true');
    expect(ran.status).toBe(0);
  });
});
