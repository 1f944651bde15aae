import { describe, expect, it } from "vitest";
import { parseReplacementData } from "../../../src/checks/bans/std-replacements/data.ts";
import { makeRepository, serveGit } from "../../support/git-server.ts";
import { makeProject } from "../../support/project.ts";
import { replacementData, temporaryDirectoryWith } from "../../support/replacement-data.ts";
import { check, deny, withDiagnostics } from "../../support/run.ts";

const DATA = replacementData({ "is-tty": [70], lazy: [70, 80] });

const projectWith = (keys: string, rustVersion?: string) =>
  makeProject({
    root: { dependencies: { lazy: "1", cli: "1" }, package: { "rust-version": rustVersion } },
    crates: [
      { name: "cli", dependencies: { "is-tty": "1" }, package: { "rust-version": "1.60" } },
      { name: "is-tty" },
      { name: "lazy" },
    ],
    policy: `[bans.std-replacements]\n${keys}`,
  });
const run = (keys: string, rustVersion?: string) =>
  check(projectWith(keys, rustVersion), ["bans"], { env: temporaryDirectoryWith(DATA) });

describe("std replacements", () => {
  it("reports the members' dependencies, with what replaces them", async () => {
    const ran = await run("");
    expect(ran.findings).toEqual(["error replaced-in-std lazy@1.0.0"]);
    expect(ran.diagnostics[0].notes?.[0].split("\n")).toEqual([
      "- `lazy::old`: [`std::new`](https://example.com/new), since Rust 1.70. Almost the same.",
      "- `lazy::old`: [`std::new`](https://example.com/new), since Rust 1.80. Almost the same.",
      "- `lazy::old`: [`std::new`](https://example.com/new), not yet stable. Almost the same.",
      "- `lazy::rare`: no replacement",
    ]);
  });

  it("goes by the dependent's Rust version, else by the configured one", async () => {
    expect((await run('rust-version = "1.90"', "1.69")).findings).toEqual([]);
    expect((await run('rust-version = "1.69"')).findings).toEqual([]);
    expect((await run('rust-version = "1.70"')).findings).toHaveLength(1);
  });

  it("can look at other crates' dependencies, and past their Rust version", async () => {
    expect((await run('scope = "transitive"')).findings).toEqual([]);
    const ran = await run('scope = "transitive"\nignore-rust-version = "transitive"\nlevel = "warn"');
    expect(ran.findings).toEqual(["warning replaced-in-std is-tty@1.0.0"]);
  });

  it("honours ignores and reports those that hide nothing", async () => {
    expect((await run('ignore = ["lazy", "is-tty"]')).findings).toEqual(["warning unmatched-replacement-ignore"]);
  });

  it("does not pass without its data", async () => {
    const ran = await check(projectWith(""), ["bans"], { env: temporaryDirectoryWith() });
    expect([ran.status, ran.findings]).toEqual([2, ["error std-replacements-unavailable"]]);
  });

  it("fetches the data, and falls back on its copy when the repository is gone", async () => {
    const repository = makeRepository({ "all.bin": DATA });
    repository.git("branch", "collated");
    repository.commit({}, ["all.bin"]);
    const server = await serveGit({ data: repository.directory });
    const [project, temporary] = [projectWith(""), temporaryDirectoryWith()];
    const online = async (name: string) => {
      const env = {
        ...temporary,
        DENY_REFRESH_INTERVAL: "0",
        GIT_CONFIG_COUNT: "1",
        GIT_CONFIG_KEY_0: `url.${server.url}/${name}.insteadOf`,
        GIT_CONFIG_VALUE_0: "https://github.com/embarkstudios/std-replacement-data",
      };
      return withDiagnostics(await deny(project, ["--format", "json", "check", "bans"], { env }));
    };
    expect((await online("data")).findings).toEqual(["error replaced-in-std lazy@1.0.0"]);
    const later = await online("gone");
    expect(later.findings).toEqual(["error replaced-in-std lazy@1.0.0"]);
    expect(later.logs).toEqual([expect.stringContaining("as it was last fetched")]);
  });
});

it("refuses replacement data that is cut short or of another version", () => {
  for (let length = 0; length < DATA.length; length++) {
    expect(() => parseReplacementData(DATA.subarray(0, length))).toThrow(RangeError);
  }
  expect(() => parseReplacementData(Buffer.from(DATA).fill(2, 3, 4))).toThrow("version 1");
});
