import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { git } from "../../support/git-server.ts";
import { makeProject, type ProjectSpec, projectFiles, type TestProject } from "../../support/project.ts";
import { CRATES_IO } from "../../support/project-packages.ts";
import { check } from "../../support/run.ts";
import { writeFiles } from "../../support/scratch.ts";
import { DEPLOY, RUN, type StoreSpec, standardStore } from "../../support/vet.ts";

function since(name: string, before: ProjectSpec, after: ProjectSpec, ...flags: string[]) {
  return sinceIn(makeProject(before), name, after, ...flags);
}

function sinceIn(project: TestProject, name: string, after: ProjectSpec, ...flags: string[]) {
  git(project.directory, "init");
  git(project.directory, "add", "--all");
  git(project.directory, "commit", "--message=Start");
  writeFiles(project.directory, projectFiles(after));
  return check(project, [name, "--since", "HEAD", ...flags]);
}

const SCAN = 'bans.build = { include-workspace = true, interpreted = "deny", script-extensions = ["py"] }';
const OWNERS: Record<string, (files: Record<string, string>) => ProjectSpec> = {
  local: (files) => ({ root: { files: { "build.rs": "", ...files } }, policy: SCAN }),
  vendored: (files) => ({
    root: { dependencies: { x: "1" } },
    crates: [{ name: "x" }],
    policy: SCAN,
    files: {
      ".cargo/config.toml": 'source = { crates-io.replace-with = "v", v.directory = "vendor" }',
      "vendor/x/Cargo.toml": 'package = { name = "x", version = "1.0.0" }',
      "vendor/x/.cargo-checksum.json": JSON.stringify({ files: {}, package: "0".repeat(64) }),
      "Cargo.lock": `version = 4
[[package]]
name = "app"
version = "1.0.0"
dependencies = ["x"]
[[package]]
name = "x"
version = "1.0.0"
source = "${CRATES_IO}"
checksum = "${"0".repeat(64)}"`,
      ...Object.fromEntries(
        Object.entries({ "build.rs": "", "src/lib.rs": "", ...files }).map(([path, text]) => [
          `vendor/x/${path}`,
          text,
        ]),
      ),
    },
  }),
};

describe.concurrent.each(Object.entries(OWNERS))("a refused file of a %s crate", (_, owning) => {
  const refused = { tool: "\x7fELF, and some padding\0", run: "#!/bin/sh\necho one\n", "gen.py": "print(1)\n" };

  it("is old while it stays the same, whatever line ends git gives it", async () => {
    const checkedOut = { ...refused, "gen.py": "print(1)\r\n", "README.md": "New" };
    const ran = await since("bans", owning(refused), owning(checkedOut));
    expect([ran.status, ran.findings.length]).toEqual([0, 3]);
  });

  it.each(Object.keys(refused))("is new once %s is swapped for another of its kind", async (path) => {
    expect((await since("bans", owning(refused), owning({ ...refused, [path]: `${refused[path]}2` }))).status).toBe(2);
  });
});

describe.concurrent("a license file", () => {
  const status = async (root: ProjectSpec["root"]) => {
    const spec = { root: { license: null, ...root }, policy: 'licenses.allow = ["MIT"]' };
    return (await since("licenses", spec, spec, "-D", "gather-failure")).status;
  };

  it("that was read but not recognised is old", async () => {
    expect(await status({ files: { LICENSE: "Ask us first." } })).toBe(0);
  });

  it("that is missing was not checked, and is never old", async () => {
    expect(await status({ package: { "license-file": "TERMS" } })).toBe(4);
  });
});

describe.concurrent("under the vet check", () => {
  const leaf = (version: string, store: StoreSpec): ProjectSpec => ({
    root: { dependencies: { leaf: "1" } },
    crates: [{ name: "leaf", version }],
    files: standardStore(store),
    policy: "[vet]",
  });
  const entry = (version: string, criteria = DEPLOY) => ({ leaf: [{ version, criteria }] });
  const exempt = (version: string, criteria?: string) => ({ config: { exemptions: entry(version, criteria) } });
  const warning = [expect.stringMatching(/loosens the policy.*unvetted in leaf$/)];

  it.each<[string, ProjectSpec, ProjectSpec, unknown[]]>([
    [
      "an exemption for what the change adds warns",
      leaf("1.0.0", exempt("1.0.0")),
      leaf("1.1.0", exempt("1.1.0")),
      warning,
    ],
    ["an audit does not", leaf("1.0.0", exempt("1.0.0")), leaf("1.1.0", { audits: { audits: entry("1.1.0") } }), []],
    [
      "nor does an exemption for what was there",
      leaf("1.0.0", exempt("1.0.0", RUN)),
      leaf("1.0.0", exempt("1.0.0")),
      [],
    ],
  ])("%s", async (_, before, after, logs) => {
    expect(await since("vet", before, after)).toMatchObject({ status: 0, logs });
  });

  it("another version of a local copy that needs audits is new", async () => {
    const copy = (version: string): ProjectSpec => ({
      root: { dependencies: { leaf: { path: "leaf" } } },
      outside: [{ name: "leaf", version }],
      files: standardStore({ config: { policy: { leaf: { "audit-as-crates-io": true } } } }),
      policy: "[vet]",
    });
    expect((await since("vet", copy("1.0.0"), copy("1.0.0"))).status).toBe(0);
    expect((await since("vet", copy("1.0.0"), copy("2.0.0"))).status).toBe(16);
  });
});

it("another version of a patched copy is new", async () => {
  const patched = (version: string): ProjectSpec => ({
    root: { dependencies: { leaf: "1" } },
    outside: [{ name: "leaf", version }],
    tables: { patch: { "crates-io": { leaf: { path: "leaf" } } } },
    policy: 'bans.deny = ["leaf"]',
  });
  expect((await since("bans", patched("1.0.0"), patched("1.0.0"))).status).toBe(0);
  expect((await since("bans", patched("1.0.0"), patched("1.1.0"))).status).toBe(2);
});

describe.concurrent("an absolute path does not let today's files excuse themselves", () => {
  const policy = 'licenses.allow = ["MIT"]';
  const status = async (specIn: (directory: string, isChanged: boolean) => ProjectSpec, project = makeProject()) => {
    writeFiles(project.directory, projectFiles(specIn(project.directory, false)));
    return (await sinceIn(project, "licenses", specIn(project.directory, true))).status;
  };
  const using = (path: string, isChanged: boolean): ProjectSpec => ({
    outside: [{ name: "leaf", license: isChanged ? "GPL-3.0-only" : "MIT" }],
    root: { dependencies: { leaf: { path } } },
    workspace: { exclude: ["leaf", "link"] },
    policy,
  });

  it("in a dependency", async () => {
    expect(await status((directory, isChanged) => using(join(directory, "leaf"), isChanged))).toBe(4);
  });

  it.skipIf(process.platform === "win32")("in a link", async () => {
    const project = makeProject();
    symlinkSync(join(project.directory, "leaf"), join(project.directory, "link"));
    expect(await status((_, isChanged) => using("link", isChanged), project)).toBe(4);
  });

  it("in extends", async () => {
    const extending = (directory: string, isChanged: boolean) => ({
      policy: `extends = ['${join(directory, "base.toml")}']`,
      files: { "base.toml": isChanged ? "licenses.allow = []" : policy },
    });
    expect(await status(extending)).toBe(4);
  });
});
