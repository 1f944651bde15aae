import { describe, expect, it } from "vitest";
import { makeProject } from "../../support/project.ts";
import { check, deny } from "../../support/run.ts";

const BANS_APP = 'bans.deny = ["app"]';

describe.concurrent("discovery", () => {
  it.each(["deny.toml", ".deny.toml", ".cargo/deny.toml", ".config/deny.toml"])("finds %s from below", async (name) => {
    const project = makeProject({ members: [{ name: "app" }], files: { [name]: BANS_APP } });
    expect((await check(project, ["bans"], { cwd: "app/src" })).findings).toEqual(["error banned app@1.0.0"]);
  });

  it("rises above the working directory from a relative manifest path", async () => {
    const project = makeProject({ members: [{ name: "app" }], policy: BANS_APP });
    expect((await check(project, ["bans", "--manifest-path", "Cargo.toml"], { cwd: "app" })).status).toBe(2);
  });

  it("takes the nearest file alone", async () => {
    const project = makeProject({
      members: [{ name: "app" }],
      policy: BANS_APP,
      files: { "app/.config/deny.toml": "" },
    });
    expect((await check(project, ["bans"], { cwd: "app" })).status).toBe(0);
  });

  it("looks for --config in the working directory, then beside the manifest", async () => {
    const project = makeProject({
      members: [{ name: "app" }],
      files: { "a.toml": "", "app/a.toml": BANS_APP, "app/b.toml": BANS_APP },
    });
    const statusWith = async (name: string) =>
      (await check(project, ["bans", "--manifest-path", "app/Cargo.toml", "--config", name])).status;
    expect([await statusWith("a.toml"), await statusWith("b.toml")]).toEqual([0, 2]);
  });

  it("says so when there is no policy", async () => {
    const { status, logs } = await check(makeProject(), ["bans"]);
    expect([status, logs]).toEqual([0, [expect.stringContaining("deny init")]]);
  });
});

describe.concurrent("the exceptions file", () => {
  const entries = 'exceptions = [{ crate = "app", allow = ["MIT"] }, { crate = "gone", allow = ["ISC"] }]';

  it("adds exceptions that are never reported as unused", async () => {
    const project = makeProject({ files: { "other.toml": "", ".cargo/deny.exceptions.toml": entries } });
    expect(await check(project, ["licenses", "--config", "other.toml"])).toMatchObject({ status: 0, findings: [] });
  });

  it("comes after the policy's own", async () => {
    const policy = 'licenses.exceptions = [{ crate = "app", allow = ["ISC"] }]';
    const { findings } = await check(makeProject({ policy, files: { "deny.exceptions.toml": entries } }), ["licenses"]);
    expect(findings).toContain("error rejected app@1.0.0");
  });

  it("has no other key", async () => {
    const project = makeProject({ policy: "", files: { "deny.exceptions.toml": "allow = []" } });
    const { status, findings } = await check(project, ["bans"]);
    expect([status, findings]).toEqual([64, ["error unexpected-keys", "error missing-field"]]);
  });
});

describe.concurrent("validation", () => {
  it("reports every error in one run, each at its line, whichever checks run", async () => {
    const policy = [
      "[licences]",
      "[bans]",
      'multiple_versions = "deny"',
      'wildcards = "Deny"',
      'skip = ["a@>1", { reason = "none" }, 3]',
      "[advisories]",
      'vulnerability = "deny"',
      'ignore = "RUSTSEC-2020-0001"',
    ].join("\n");
    const { status, diagnostics } = await check(makeProject({ policy }), ["sources"]);
    expect(diagnostics.map(({ code, labels }) => `${labels?.[0].line} ${code} ${labels?.[0].span}`)).toEqual([
      "1 unexpected-keys licences",
      "3 unexpected-keys multiple_versions",
      "4 unexpected-value Deny",
      "5 custom >1",
      '5 missing-field { reason = "none" }',
      "5 wanted 3",
      "7 deprecated vulnerability",
      "8 wanted RUSTSEC-2020-0001",
    ]);
    expect(status).toBe(64);
  });

  it("tells where a misplaced key belongs, even in a silenced run", async () => {
    const project = makeProject({ policy: 'wildcards = "deny"\n[licenses]\nextends = []\nalow = []' });
    const { stderr } = await deny(project, ["--frozen", "-L", "off", "check"]);
    expect(stderr.match(/(?<=help: ).*/g)).toEqual([
      "move it under [bans]",
      "move it above the first table",
      "did you mean 'allow'?",
    ]);
  });

  it("warns of a target that looks mistyped, but not of a custom one", async () => {
    const policy = 'graph.targets = ["x86_64-pc-windwos-msvc", "x86_64-ourcompany-linux-gnu"]';
    expect((await check(makeProject({ policy }), ["bans"])).diagnostics).toMatchObject([{ labels: [{ column: 18 }] }]);
  });

  it("lets an old top-level key override its new place, with a warning that no flag changes", async () => {
    const policy = 'exclude-dev = true\nbans.deny = ["tester"]\n[graph]\nexclude-dev = false\n';
    const project = makeProject({ root: { dev: { tester: "1" } }, crates: [{ name: "tester" }], policy });
    expect(await check(project, ["bans", "-D", "warnings"])).toMatchObject({
      status: 0,
      findings: ["warning deprecated"],
    });
  });

  it("warns of a target that it cannot make out", async () => {
    const policy = 'graph.targets = ["nonsense", { triple = "x86_64-unknown-linux-gnu", features = ["avx2"] }]';
    const { status, diagnostics } = await check(makeProject({ policy }), ["bans"]);
    expect([status, diagnostics.map(({ message }) => message)]).toEqual([0, ["'nonsense' is not a known target"]]);
  });
});
