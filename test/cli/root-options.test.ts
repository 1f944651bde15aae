import { describe, expect, it } from "vitest";
import { makeProject } from "../support/project.ts";
import { cratesOf, deny, type RunOptions, withDiagnostics } from "../support/run.ts";

const BAN_ALL = 'bans.deny = ["plain", "extra", "more", "tester", "win", "nix"]\n';

const project = makeProject({
  root: {
    dependencies: {
      plain: { version: "1", optional: true },
      extra: { version: "1", optional: true },
      more: { version: "1", optional: true },
    },
    dev: { tester: "1" },
    targets: { "cfg(windows)": { dependencies: { win: "1" } }, "cfg(unix)": { dependencies: { nix: "1" } } },
    features: { default: ["plain"] },
  },
  crates: ["plain", "extra", "more", "tester", "win", "nix"].map((name) => ({ name })),
  policy: BAN_ALL,
  files: {
    "narrow.toml": `${BAN_ALL}[graph]\ntargets = ["x86_64-pc-windows-msvc"]\nfeatures = ["extra"]\nexclude = ["tester"]\n`,
  },
});

const run = (line: string, options?: RunOptions) => deny(project, ["--frozen", ...line.split(" ")], options);

describe.concurrent("the graph", () => {
  it.each([
    ["check bans", "nix plain tester win"],
    ["--exclude-dev check bans", "nix plain win"],
    ["check --exclude-dev bans", "nix plain win"],
    ["--no-default-features check bans", "nix tester win"],
    ["check bans --all-features --allow-git-index", "extra more nix plain tester win"],
    ["--features extra check bans --features=more,plain", "extra more nix plain tester win"],
    ["--exclude win check bans --exclude nix", "plain tester"],
    ["check bans -t aarch64-apple-darwin", "nix plain tester"],
    ["check bans --exact --host x86_64-pc-windows-msvc -t aarch64-apple-darwin", "nix plain tester"],
    ["-t=aarch64-apple-darwin check bans", "nix plain tester"],
    ["check -c narrow.toml bans", "extra plain win"],
    ["--config narrow.toml check bans -t aarch64-apple-darwin --features more --exclude plain", "more nix"],
  ])("of `%s` has %s", async (line, names) => {
    const { diagnostics } = withDiagnostics(await run(`-f json ${line}`));
    expect(
      diagnostics
        .flatMap(cratesOf)
        .map((id) => id.split("@")[0])
        .join(" "),
    ).toBe(names);
  });
});

describe.concurrent("usage errors", () => {
  it.each([
    ["chek", "Did you mean check?"],
    ["check banz", "The checks are advisories"],
    ["check --al-features", "--all-features"],
    ["-f JSON check", "human, json"],
    ["check --feature-depth x", "whole number"],
    ["check --feature-depth 2 --hide-inclusion-graph", "cannot be used with"],
    ["check -t nonsense", "'nonsense' is not a target triple"],
    ["check --host nonsense", "'nonsense' is not a target triple"],
    ["check --config absent.toml", "absent.toml does not exist"],
    ["check --manifest-path absent/Cargo.toml", "does not exist"],
    ["fetch", "cannot fetch while offline"],
    ["audit", "write them after 'audit'"],
  ])("`%s` is exit 64", async (line, message) => {
    const { status, stdout, stderr } = await run(line);
    expect(stderr).toContain(message);
    expect(stderr).not.toMatch(/^\s+at /m);
    expect({ status, stdout }).toEqual({ status: 64, stdout: "" });
  });
});

it("lets a command keep a letter of its own, and takes a log level in any case", async () => {
  const { stdout, status } = await run("-L WARN list -t 0.9 -f tsv --target aarch64-apple-darwin");
  expect(status).toBe(0);
  expect(stdout).toContain("nix@1.0.0\t");
  expect(stdout).not.toContain("win@");
});

describe.concurrent("colour", () => {
  it.each([
    ["check bans", {}, false],
    ["-c always check bans", {}, true],
    ["check bans -c always", { NO_COLOR: "1" }, true],
    ["check bans", { CARGO_TERM_COLOR: "always" }, true],
    ["check bans --color never", { CARGO_TERM_COLOR: "always" }, false],
  ])("`%s` with %j: %s", async (line, env, isColored) => {
    const { status, stderr } = await run(line, { env });
    expect([status, stderr.includes("\x1b[")]).toEqual([2, isColored]);
  });

  it("refuses an unknown choice in the environment", async () => {
    const { status, stderr } = await run("check bans", { env: { CARGO_TERM_COLOR: "yes" } });
    expect([status, stderr]).toEqual([64, expect.stringContaining("auto, always or never")]);
  });
});
