import { describe, expect, it } from "vitest";
import { COMMIT, sources, spansOf } from "../../support/bans.ts";
import { type ProjectSpec, projectFiles } from "../../support/project.ts";

const ALL = ["unused", "overridden", "ambiguous"].map((lint) => `${lint}-patch = "deny"\n`).join("");
const patched = {
  root: { dependencies: { hash: "1", log: "1" } },
  outside: [{ name: "hash" }],
  crates: [{ name: "log" }],
  tables: { patch: { "crates-io": { hash: { path: "hash" } } } },
};

function withCargoConfig(spec: ProjectSpec, before: string, after = ""): ProjectSpec {
  const config = `${before}\n${projectFiles(spec)[".cargo/config.toml"]}\n${after}`;
  return { ...spec, files: { ...spec.files, ".cargo/config.toml": config } };
}

it("has nothing against a patch in use", async () => {
  expect((await sources(patched, ALL)).findings).toEqual([]);
});

describe("unused patches", () => {
  const outdated = {
    ...patched,
    outside: [{ name: "hash", version: "2.0.0" }],
    crates: [{ name: "log" }, { name: "hash" }],
  };

  it("are reported on request, with the crate that stays unpatched", async () => {
    expect((await sources(outdated, ALL)).findings).toEqual(["error unused-patch hash@1.0.0"]);
    expect((await sources(outdated, "")).findings).toEqual([]);
  });

  it("do not include one for a dependency that is only switched off", async () => {
    const root = { dependencies: { hash: { version: "1", optional: true } } };
    expect((await sources({ ...patched, root }, ALL)).findings).toEqual([]);
  });

  it("include those in a member's manifest", async () => {
    const manifest = '[package]\nname = "one"\nversion = "1.0.0"\n[patch.crates-io]\nlog = { path = "log" }\n';
    const ran = await sources({ members: [{ name: "one" }], files: { "one/Cargo.toml": manifest } }, ALL);
    expect(spansOf(ran, "unused-patch")).toEqual([["log"]]);
  });
});

it("reports a patch that Cargo's config overrides", async () => {
  const ran = await sources(withCargoConfig(patched, "", '[patch.crates-io]\nhash = { path = "./hash" }'), ALL);
  expect(ran.findings).toEqual(["error overridden-patch"]);
  expect(spansOf(ran, "overridden-patch")).toEqual([["hash", "hash"]]);
});

describe("a patch of a repository", () => {
  const git = "https://example.com/hash";
  const askingFor = (branch: string) => ({
    members: [
      { name: "one", dependencies: { hash: { git, branch: "main" } } },
      { name: "two", dependencies: { hash: { git: `${git}.git`, branch } } },
    ],
    outside: [{ name: "hash" }],
    tables: { patch: { [git]: { hash: { path: "hash" } } } },
  });

  it("is ambiguous if dependents ask for different references", async () => {
    const ran = await sources(askingFor("next"), ALL);
    expect(ran.findings).toEqual(["error ambiguous-patch hash@1.0.0"]);
    expect(ran.diagnostics[0].notes?.slice(0, 2)).toEqual(["branch 'main': one", "branch 'next': two"]);
  });

  it("is not if they agree", async () => {
    expect((await sources(askingFor("main"), ALL)).findings).toEqual([]);
  });
});

describe("the allow list of overrides", () => {
  it("admits the listed crates and versions, and reports its unused entries", async () => {
    expect((await sources(patched, 'allow-override = ["hash@1"]')).findings).toEqual([
      "note allowed-override hash@1.0.0",
    ]);
    expect((await sources(patched, 'allow-override = ["hash@2"]')).findings).toEqual([
      "error override-not-allowed hash@1.0.0",
      "warning unmatched-override",
    ]);
  });

  it("covers patches from git", async () => {
    const git = "https://example.com/hash";
    const project = {
      root: { dependencies: { hash: "1" } },
      crates: [{ name: "hash", source: `git+${git}#${COMMIT}` }],
      tables: { patch: { "crates-io": { hash: { git } } } },
    };
    const ran = await sources(project, `${ALL}unknown-override = "warn"\nallow-git = ["${git}"]`);
    expect(ran.findings).toEqual(["note allowed-source hash@1.0.0", "warning override-not-allowed hash@1.0.0"]);
    const [, chosen] = (await sources(project, "")).diagnostics[0].labels;
    const manifest = String(projectFiles(project)["Cargo.toml"]).split("\n");
    expect(manifest[chosen.line - 1]).toBe("[patch.crates-io.hash]");
  });

  const unpatched = { root: { dependencies: { hash: "1" } }, outside: [{ name: "hash" }], crates: [{ name: "hash" }] };

  it("covers paths in Cargo's config", async () => {
    const ran = await sources(withCargoConfig(unpatched, 'paths = ["hash"]'), "allow-override = []");
    expect(ran.findings).toEqual(["error override-not-allowed hash@1.0.0"]);
  });

  it("covers [replace]", async () => {
    const lockfile = `${projectFiles(unpatched)["Cargo.lock"]}replace = "hash 1.0.0"\n\n[[package]]\nname = "hash"\nversion = "1.0.0"\n`;
    const tables = { replace: { "hash:1.0.0": { path: "hash" } } };
    const ran = await sources({ ...unpatched, tables, files: { "Cargo.lock": lockfile } }, "allow-override = []");
    expect(ran.findings).toEqual(["error override-not-allowed hash@1.0.0"]);
  });
});
