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

describe("the name *", () => {
  const bannedBy = async (policy: string) =>
    (await bans(project, policy)).findings.flatMap((line) => /^error banned (\w+)/.exec(line)?.[1] ?? []);

  it.each([
    ['deny = ["*"]', ["app", "client", "mock", "server", "tls"]],
    ['deny = [{ name = "*" }]\nallow-workspace = true\nallow = ["client", "server", "tls@2"]', ["mock", "tls"]],
    ['deny = ["*", "tls:1"]\nallow = ["app", "client", "server", "tls", { crate = "mock", kinds = ["dev"] }]', ["tls"]],
    ['deny = ["*:>1.0"]\nallow = [{ crate = "tls", kinds = ["dev"] }]', ["tls"]],
    ['deny = [{ crate = "*", direct = true, kinds = ["normal"] }]', ["client", "server"]],
  ])("under %j bans %j", async (policy, expected) => expect(await bannedBy(policy)).toEqual(expected));

  it("passes when all is allowed", async () => {
    const ran = await bans(
      project,
      'deny = ["*"]\nallow-workspace = true\nallow = ["client", "server", "tls", "mock"]',
    );
    expect(ran.status).toBe(0);
  });

  it("with deny-multiple-versions forbids every duplicate, of an allowed crate too", async () => {
    const twice = {
      root: { dependencies: { old: { package: "tls", version: "1" }, tls: "2" } },
      crates: [{ name: "tls" }, { name: "tls", version: "2.0.0" }],
    };
    const ran = await bans(twice, 'deny = [{ crate = "*", deny-multiple-versions = true }]\nallow = ["app", "tls"]');
    expect(ran.findings.filter((line) => line.startsWith("error"))).toEqual(["error duplicate tls@1.0.0 tls@2.0.0"]);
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
