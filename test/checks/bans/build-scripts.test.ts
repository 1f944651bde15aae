import { describe, expect, it } from "vitest";
import { bans, spansOf } from "../../support/bans.ts";
import { sha256 } from "../../support/project-registry.ts";

const SCRIPT = "fn main() {}\n";
const project = {
  root: {
    dependencies: { native: { version: "1", features: ["bundled"] }, plain: "1" },
    files: { "build.rs": SCRIPT },
  },
  crates: [
    {
      name: "native",
      features: { bundled: [], system: [] },
      package: { build: "tools/make.rs" },
      files: { "tools/make.rs": SCRIPT, tool: "\x7fELF".padEnd(20) },
    },
    { name: "plain" },
  ],
};
const build = (keys: string) => bans(project, `[bans.build]\n${keys}`);
const pinned = (keys: string) => build(`allow-build-scripts = []\nbypass = [{ crate = "native", ${keys} }]`);

describe("allow-build-scripts", () => {
  it("refuses other scripts, with their path and checksum, and scans no further", async () => {
    const ran = await build("allow-build-scripts = []");
    expect(ran.findings).toEqual(["error build-script-not-allowed native@1.0.0"]);
    expect(ran.diagnostics[0].notes?.slice(0, 2)).toEqual([
      "path = '$crate/tools/make.rs'",
      `checksum = '${sha256(SCRIPT)}'`,
    ]);
  });

  it("covers members on request, and reports entries with no effect", async () => {
    const keys = 'allow-build-scripts = ["native", "plain", "gone"]\nexecutables = "allow"\ninclude-workspace = true';
    expect((await build(keys)).findings).toEqual([
      "error build-script-not-allowed app@1.0.0",
      "warning allowed-crate-without-build-script",
      "warning unmatched-allow-build-script",
    ]);
  });

  it("is silent about an entry that one of two versions needs", async () => {
    const twoVersions = {
      root: { dependencies: { native: "1", next: { package: "native", version: "2" } } },
      crates: [
        { name: "native", files: { "build.rs": SCRIPT } },
        { name: "native", version: "2.0.0" },
      ],
    };
    const policy = 'multiple-versions = "allow"\nbuild.allow-build-scripts = ["native"]';
    expect((await bans(twoVersions, policy)).findings).toEqual([]);
  });

  it("still works in its old place, without a scan", async () => {
    expect((await bans(project, 'allow-build-scripts = ["native"]')).findings).toEqual(["warning"]);
    expect((await bans(project, "allow-build-scripts = []")).status).toBe(2);
  });
});

describe("a pinned build script", () => {
  it("clears the whole crate while its checksum matches", async () => {
    const ran = await pinned(
      `build-script = "${sha256(SCRIPT).toUpperCase()}", required-features = ["system", "typo"]`,
    );
    expect(ran.findings).toEqual(["help checksum-match native@1.0.0", "warning unknown-feature native@1.0.0"]);
  });

  it("does not once a required feature is on", async () => {
    const ran = await pinned(`build-script = "${sha256(SCRIPT)}", required-features = ["bundled"]`);
    expect(spansOf(ran, "features-enabled")).toEqual([["bundled"]]);
    expect(ran.findings).toContain("error build-script-not-allowed native@1.0.0");
  });

  it("does not once the script has changed", async () => {
    expect((await pinned(`build-script = "${sha256("other")}"`)).findings).toEqual([
      "warning checksum-mismatch native@1.0.0",
      "error build-script-not-allowed native@1.0.0",
    ]);
  });
});
