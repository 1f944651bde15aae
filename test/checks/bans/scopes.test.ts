import { describe, expect, it } from "vitest";
import { bans } from "../../support/bans.ts";

const project = {
  members: [
    { name: "core", dependencies: { http: "1" }, dev: { runtime: "2" } },
    { name: "server", dependencies: { core: { path: "../core" }, runtime: "1", socket: "1" } },
  ],
  crates: [
    { name: "http", dependencies: { socket: "1" } },
    { name: "socket" },
    { name: "runtime" },
    { name: "runtime", version: "2.0.0" },
  ],
};
const ban = (entry: string) => bans(project, `deny = [{ ${entry} }]`);

describe("a ban with a scope", () => {
  it("covers only what lies below the members, and says whose dependency it is", async () => {
    const ran = await ban('crate = "runtime", members = ["core"]');
    expect(ran.findings).toEqual(["error banned runtime@2.0.0"]);
    expect(ran.diagnostics[0].message).toBe("runtime@2.0.0 is banned as a dev-dependency of 'core'");
  });

  it("covers only the kinds it names", async () => {
    expect((await ban('crate = "runtime", members = ["core"], kinds = ["normal", "build"]')).findings).toEqual([]);
  });

  it("can cover direct dependencies alone", async () => {
    expect((await ban('crate = "socket", members = ["core"], direct = true')).findings).toEqual([]);
    expect((await ban('crate = "socket", direct = true')).findings).toEqual(["error banned socket@1.0.0"]);
  });

  it("needs wrappers only for the dependents inside it", async () => {
    const ran = await ban('crate = "socket", members = ["core"], wrappers = ["http"]');
    expect(ran.findings).toEqual(["note allowed-by-wrapper socket@1.0.0"]);
  });

  it("denies multiple versions only if they meet inside it", async () => {
    const limit = (members: string) =>
      bans(
        project,
        `multiple-versions-include-dev = true\ndeny = [{ crate = "runtime", deny-multiple-versions = true, members = ${members} }]`,
      );
    expect((await limit('["server"]')).status).toBe(0);
    expect((await limit('["*"]')).status).toBe(2);
  });

  it("warns of a glob that selects no member", async () => {
    const ran = await ban('crate = "runtime", members = ["cores"]');
    expect(ran.findings).toEqual(["warning unmatched-member"]);
    expect(ran.diagnostics[0].notes).toEqual(["did you mean 'core'?"]);
  });

  it("warns when its members are not in the graph", async () => {
    const ran = await bans(project, 'deny = [{ crate = "runtime", members = ["server"] }]', ["--exclude", "server"]);
    expect(ran.findings).toEqual(["warning unmatched-member"]);
  });
});

it("an allowance with a scope holds only while no one else uses the crate", async () => {
  const entries = ["http", "runtime@1", "socket"].map((crate) => `{ crate = "${crate}", members = ["server"] }`);
  const ran = await bans(
    project,
    `allow-workspace = true\nallow = [${entries}, { crate = "runtime@2", kinds = ["dev"] }]`,
  );
  expect(ran.findings).toEqual([
    "error not-allowed http@1.0.0",
    "note allowed runtime@1.0.0",
    "note allowed runtime@2.0.0",
    "error not-allowed socket@1.0.0",
  ]);
});
