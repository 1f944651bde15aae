import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { advisoryProject } from "../support/advisories.ts";
import { check, deny } from "../support/run.ts";

const GIT = "https://git.example/tool";

/** Each check has one error, and bans also a warning. */
const project = advisoryProject([{ package: "leaky" }], {
  root: { dependencies: { leaky: "1", copyleft: "1", old: "1", tool: { git: GIT } } },
  crates: [
    { name: "leaky", version: "1.0.0" },
    { name: "copyleft", license: "GPL-3.0-only", dependencies: { old: "0.9" } },
    { name: "old", version: "0.9.0" },
    { name: "old" },
    { name: "tool", source: `git+${GIT}#${"a".repeat(40)}` },
  ],
  policy: 'licenses.allow = ["MIT"]\nbans.deny = ["leaky"]\nsources.unknown-git = "deny"\n',
});

describe.concurrent("the exit code", () => {
  it.each([
    [[], 15],
    [["all"], 15],
    [["advisories"], 1],
    [["bans"], 2],
    [["licenses"], 4],
    [["sources"], 8],
    [["license", "ban", "bans"], 6],
    [["-L", "off"], 15],
  ])("of %j is %i", async (args, status) => {
    expect((await check(project, args)).status).toBe(status);
  });

  it.each(["human", "sarif", "github", "gitlab", "html"])("is the same in the %s format", async (format) => {
    expect((await deny(project, ["check", "--frozen", "-f", format])).status).toBe(15);
  });
});

describe.concurrent("level overrides", () => {
  it.each([
    [["-A", "banned"], ["warning duplicate"], 0],
    [["-W", "denied"], ["warning banned", "warning duplicate"], 0],
    [["-W", "banned", "-D", "warnings"], ["error banned", "error duplicate"], 2],
    [["-D", "warnings", "-A", "duplicate"], ["error banned"], 2],
    [["-A", "denied", "-D", "allowed", "-A", "deprecated"], ["warning duplicate"], 0],
  ])("%j", async (args, expected, status) => {
    const ran = await check(project, ["bans", ...args]);
    expect(ran.diagnostics.map(({ severity, code }) => `${severity} ${code}`).sort()).toEqual(expected);
    expect(ran.status).toBe(status);
  });

  it.each([
    [["-A", "baned"], "did you mean 'banned'?"],
    [["-A", "constructor"], "is not a diagnostic code"],
    [["-A", "banned", "-D", "banned"], "set twice"],
  ])("refuses %j", async (args, message) => {
    expect(await check(project, args)).toMatchObject({ status: 64, stderr: expect.stringContaining(message) });
  });

  it("are counted, whatever is shown", async () => {
    const { stderr } = await check(project, ["bans", "-L", "off", "-A", "banned"]);
    expect(JSON.parse(stderr).fields).toEqual({ bans: { errors: 0, warnings: 1, notes: 1, helps: 0 } });
  });
});

describe.concurrent("the output", () => {
  it("is the same on every run, whatever the order of the arguments", async () => {
    const first = await deny(project, ["--frozen", "check"]);
    expect(await deny(project, ["check", "sources", "licenses", "bans", "advisories", "--frozen"])).toEqual(first);
    expect(first.stdout).toBe("advisories FAILED, bans FAILED, licenses FAILED, sources FAILED\n");
  });

  it("goes to a file, while the terminal gets the human form", async () => {
    const ran = await deny(project, ["--frozen", "check", "bans", "-f", "sarif", "--output-file", "out/deny.sarif"]);
    expect(JSON.parse(readFileSync(join(project.directory, "out/deny.sarif"), "utf8")).version).toBe("2.1.0");
    expect(ran).toMatchObject({ status: 2, stdout: "bans FAILED\n", stderr: expect.stringContaining("error[banned]") });
  });

  it("includes graphs of duplicates on request", async () => {
    await check(project, ["bans", "-g", "graphs"]);
    expect(existsSync(join(project.directory, "graphs/graph_output/old.dot"))).toBe(true);
  });

  it("includes a report like cargo-audit's on request", async () => {
    const { stdout } = await check(project, ["--audit-compatible-output"]);
    expect(JSON.parse(stdout).vulnerabilities).toHaveLength(1);
    expect((await check(project, ["bans", "--audit-compatible-output"])).stdout).toBe("");
  });
});

describe.concurrent("vet", () => {
  const statusOf = async (policy: string, ...args: string[]) => {
    const files = {
      "supply-chain/config.toml": "",
      "supply-chain/audits.toml": "[audits]",
      "supply-chain/imports.lock": "",
    };
    const unvetted = advisoryProject([], {
      root: { dependencies: { a: "1" } },
      crates: [{ name: "a" }],
      policy,
      files,
    });
    return (await check(unvetted, args)).status;
  };

  it("runs when it is named or has a table", async () => {
    const policy = 'licenses.allow = ["MIT"]\n';
    const statuses = [statusOf(policy), statusOf(policy, "all"), statusOf(policy, "vet"), statusOf(`${policy}[vet]`)];
    expect(await Promise.all(statuses)).toEqual([0, 0, 16, 16]);
  });
});
