import { symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { bans, COMMIT, spansOf } from "../../support/bans.ts";
import { makeProject } from "../../support/project.ts";
import { sha256 } from "../../support/project-registry.ts";
import { check } from "../../support/run.ts";

const ELF = "\x7fELF".padEnd(20);
const files = { "bin/tool": ELF, "libz.a": "!<arch>\n".padEnd(20), run: "#!/bin/sh\necho hello\n", "gen/make.py": "" };
const project = {
  root: { dependencies: { derive: "1", runtime: "1" } },
  crates: [
    { name: "derive", procMacro: true, dependencies: { helper: "1" }, files },
    { name: "helper", files: { tool: ELF } },
    { name: "runtime", files: { tool: ELF } },
  ],
};
const build = (keys: string) => bans(project, `[bans.build]\n${keys}`);

describe("the build scan", () => {
  it("looks at crates that run at build time", async () => {
    const ran = await build("");
    expect(ran.findings).toEqual([
      "error detected-executable derive@1.0.0",
      "note detected-executable-script derive@1.0.0",
    ]);
    expect(ran.diagnostics[0].notes?.slice(0, 2)).toEqual(["path = '$crate/bin/tool'", "executable-kind = 'elf'"]);
    expect(ran.diagnostics[1].notes).toContain("interpreter = 'sh'");
  });

  it("takes in their dependencies and archives on request, at the configured level", async () => {
    const ran = await build('executables = "warn"\ninclude-dependencies = true\ninclude-archives = true');
    expect(ran.findings.filter((line) => !line.startsWith("note"))).toEqual([
      "warning detected-executable derive@1.0.0",
      "warning detected-executable derive@1.0.0",
      "warning detected-executable helper@1.0.0",
    ]);
  });

  it("checks extensions and scripts though executables are allowed", async () => {
    expect((await build('executables = "allow"\ninterpreted = "deny"\nscript-extensions = ["py"]')).findings).toEqual([
      "note detected-executable derive@1.0.0",
      "error denied-by-extension derive@1.0.0",
      "error detected-executable-script derive@1.0.0",
    ]);
    expect((await build('executables = "allow"')).findings).toEqual([]);
  });

  it("follows a changed policy on a warm cache", async () => {
    const warm = makeProject({ ...project, policy: "[bans.build]" });
    expect((await check(warm, ["bans"])).findings).toHaveLength(1);
    writeFileSync(
      join(warm.directory, "deny.toml"),
      "[bans.build]\nenable-builtin-globs = true\ninclude-archives = true",
    );
    expect((await check(warm, ["bans"])).findings).toHaveLength(3);
  });

  it("visits the files of git dependencies", async () => {
    const git = "https://example.com/derive";
    const crates = [{ name: "derive", procMacro: true, source: `git+${git}#${COMMIT}`, files: { tool: ELF } }];
    const ran = await bans({ root: { dependencies: { derive: { git } } }, crates }, "[bans.build]");
    expect(ran.findings).toEqual(["error detected-executable derive@1.0.0"]);
  });

  it.runIf(process.platform === "linux")("reports what it cannot read", async () => {
    const members = [{ name: "derive", procMacro: true }];
    const local = makeProject({ members, policy: "[bans.build]\ninclude-workspace = true" });
    const directory = join(local.directory, "derive");
    symlinkSync("missing", join(directory, "a"));
    symlinkSync("../missing", join(directory, "b"));
    writeFileSync(Buffer.concat([Buffer.from(join(directory, "c")), Buffer.from([0xff])]), "");
    expect((await check(local, ["bans"])).findings).toEqual([
      "error unable-to-check-path derive@1.0.0",
      "error non-root-path derive@1.0.0",
      "warning non-utf8-path derive@1.0.0",
    ]);
  });
});

describe("a bypass", () => {
  const bypass = (keys: string) => build(`enable-builtin-globs = true\nbypass = [{ crate = "derive", ${keys} }]`);

  it("allows files by checksum, glob and path", async () => {
    const allow = `[{ path = "run" }, { path = "bin/tool", checksum = "${sha256(ELF)}" }]`;
    expect((await bypass(`allow-globs = ["*.py"], allow = ${allow}`)).findings).toEqual([
      "help checksum-match derive@1.0.0",
      "help path-bypassed-by-glob derive@1.0.0",
      "help path-bypassed derive@1.0.0",
    ]);
  });

  it("fails on a changed file, reports what it does not match, and leaves the rest to the scan", async () => {
    const allow = `[{ path = "tool" }, { path = "bin/tool", checksum = "${sha256("")}" }]`;
    expect((await bypass(`allow-globs = ["*.rb", "run"], allow = ${allow}`)).findings).toEqual([
      "error checksum-mismatch derive@1.0.0",
      "help path-bypassed-by-glob derive@1.0.0",
      "warning unmatched-path-bypass derive@1.0.0",
      "warning unmatched-glob derive@1.0.0",
      "error denied-by-extension derive@1.0.0",
    ]);
  });

  it("is reported when its crate is not scanned or an earlier entry has it", async () => {
    const ran = await build('bypass = [{ crate = "runtime" }, { crate = "derive" }, { crate = "derive@1" }]');
    expect(spansOf(ran, "unmatched-bypass")).toEqual([["runtime"], ["derive@1"]]);
  });
});
