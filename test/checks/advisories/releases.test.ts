import { truncateSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { MAX_INDEX_ENTRY_BYTES } from "../../../src/base/files/limits.ts";
import { CRATES_IO } from "../../../src/project/cargo/source.ts";
import { folderNames } from "../../../src/project/registry/cargo-folders.ts";
import { leakyProject } from "../../support/advisories.ts";
import { type CrateSpec, projectFiles } from "../../support/project.ts";
import { sourceFiles } from "../../support/project-packages.ts";
import { indexPath } from "../../support/project-registry.ts";
import { check } from "../../support/run.ts";
import { writeFiles } from "../../support/scratch.ts";

const run = (crate: Partial<CrateSpec>, policy: string) =>
  check(leakyProject([], policy, { crates: [{ name: "leaky", ...crate }] }), ["advisories", "-L", "info"]);

describe("yanks", () => {
  test.each([
    [true, "", ["warning yanked leaky@1.0.0"]],
    [true, 'yanked = "deny"', ["error yanked leaky@1.0.0"]],
    [true, 'ignore = [{ crate = "leaky@1.0.0", reason = "harmless" }]', ["note yanked-ignored leaky@1.0.0"]],
    [true, "disable-yank-checking = true", []],
    [false, 'yanked = "deny"', []],
    [false, 'ignore = ["leaky"]', ["warning yanked-not-detected"]],
  ])("yanked: %s, with %j", async (yanked, policy, findings) => {
    expect((await run({ yanked }, policy)).findings).toEqual(findings);
  });

  test("name the requirement that stands in the way", async () => {
    expect((await run({ yanked: true }, "")).diagnostics[0].notes).toContain("app 1.0.0 requires leaky = '^1'");
  });

  function vendored(policy: string) {
    const lockfile = String(
      projectFiles({ root: { dependencies: { leaky: "1" } }, crates: [{ name: "leaky" }] })["Cargo.lock"],
    );
    const files = {
      ".cargo/config.toml": 'source.crates-io.replace-with = "here"\nsource.here.directory = "vendor"',
      "vendor/leaky/Cargo.toml": sourceFiles({ name: "leaky" })["Cargo.toml"],
      "vendor/leaky/.cargo-checksum.json": JSON.stringify({
        files: {},
        package: /checksum = "(\w+)"/.exec(lockfile)?.[1],
      }),
    };
    return leakyProject([], policy, { files });
  }

  test.each([
    ["", ["warning index-failure leaky@1.0.0"]],
    ['yanked = "allow"', []],
    ['yanked = "deny"', ["error index-failure leaky@1.0.0"]],
  ])("of a vendored crate are unknown, with %j", async (policy, findings) => {
    expect((await check(vendored(policy), ["advisories"])).findings).toEqual(findings);
  });

  test("that are denied but unknown name a way forward that works", async () => {
    const project = vendored('yanked = "deny"');
    expect((await check(project, ["advisories"])).stderr).toMatch(/DENY_CRATES_IO_INDEX.*`-W index-failure`/);
    expect((await check(project, ["advisories", "-W", "index-failure"])).status).toBe(0);
  });

  test("fail the check when Cargo's copy of the index cannot be read", async () => {
    const project = vendored("");
    const entry = `registry/index/${folderNames("github.com", CRATES_IO)[0]}/.cache/${indexPath("leaky")}`;
    writeFiles(project.env.CARGO_HOME, { [entry]: "" });
    truncateSync(join(project.env.CARGO_HOME, entry), MAX_INDEX_ENTRY_BYTES + 1);
    expect(await check(project, ["advisories"])).toMatchObject({
      status: 1,
      findings: ["error index-cache-load-failure"],
    });
  });
});

describe("the minimum release age", () => {
  const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000).toISOString();
  const week = 'release-age.minimum = "P7D"';

  test.each([
    [daysAgo(1), "", []],
    [daysAgo(6), week, ["error too-recent leaky@1.0.0"]],
    [
      daysAgo(6),
      `${week}\nrelease-age.level = "warn"\ndisable-yank-checking = true`,
      ["warning too-recent leaky@1.0.0"],
    ],
    [daysAgo(8), week, []],
    [undefined, week, ["warning unknown-release-date leaky@1.0.0"]],
    ["last spring", `${week}\nrelease-age.unknown = "deny"`, ["error unknown-release-date leaky@1.0.0"]],
    [daysAgo(6), `${week}\nrelease-age.ignore = ["leaky@1.0.0"]`, []],
    [daysAgo(8), `${week}\nrelease-age.ignore = ["leaky@1.0.0"]`, ["warning too-recent-not-detected"]],
    [daysAgo(8), `${week}\nrelease-age.ignore = ["leaky"]`, []],
  ])("published %s, with %j", async (pubtime, policy, findings) => {
    expect((await run({ pubtime }, policy)).findings).toEqual(findings);
  });
});
