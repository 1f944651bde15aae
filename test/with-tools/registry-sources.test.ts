import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { stringify } from "smol-toml";
import { expect, test } from "vitest";
import { makeRepository } from "../support/git-server.ts";
import { locked } from "../support/packages.ts";
import { projectAt } from "../support/project.ts";
import { type CrateSpec, type DependencyTable, sourceFiles, versionOf } from "../support/project-packages.ts";
import { crateArchive, indexLine, indexPath } from "../support/project-registry.ts";
import { serveRegistry } from "../support/registry-server.ts";
import { deny, runProgram, withDiagnostics } from "../support/run.ts";
import { type Files, scratch, writeFiles } from "../support/scratch.ts";

const lamp = { name: "lamp", license: "Zlib" };
const wire = { name: "wire", license: "ISC" };
const lineOf = (crate: CrateSpec, more = {}) =>
  `${JSON.stringify({ ...JSON.parse(indexLine(crate, locked(crate).checksum)), ...more })}\n`;
const stemOf = (crate: CrateSpec) => `${crate.name}-${versionOf(crate)}`;

/** An app that depends on `lamp` from crates.io, for which a mirror stands in. */
async function makeWorld() {
  const crates: CrateSpec[] = [lamp];
  const config = {};
  const [mirror, decoy] = [
    await serveRegistry(crates, { config }),
    await serveRegistry([{ ...lamp, license: "0BSD" }]),
  ];
  const project = projectAt(scratch({ "deny.toml": "[licenses]\nallow = []\n" }));
  Object.assign(project.env, { DENY_CRATES_IO_INDEX: decoy.index, CARGO_NET_RETRY: "0" });
  const write = (files: Files) => writeFiles(project.directory, files);
  const configure = (settings: object) => write({ ".cargo/config.toml": stringify(settings) });
  const replace = (other: object, more = {}) =>
    configure({ source: { "crates-io": { "replace-with": "other" }, other }, ...more });
  const depend = (dependencies: DependencyTable) => write(sourceFiles({ name: "app", dependencies }));
  const index = `sparse+${mirror.index}`;
  replace({ registry: index });
  depend({ lamp: "1" });
  return {
    ...{ crates, config, mirror, project, write, configure, replace, depend, index, decoy: `sparse+${decoy.index}` },
    entry: (body: string) => mirror.fail(/index\/la\/mp\/lamp$/, { body }),
    gitIndex: () =>
      makeRepository({ "config.json": JSON.stringify({ dl: `${mirror.url}/crates` }), "la/mp/lamp": lineOf(lamp) })
        .directory,
    vendor(folder: string, crate: CrateSpec = lamp) {
      const checksums = JSON.stringify({ files: {}, package: locked(lamp).checksum });
      writeFiles(join(project.directory, "vendor", folder), {
        ...sourceFiles(crate),
        ".cargo-checksum.json": checksums,
      });
      replace({ directory: "vendor" });
    },
    localRegistry(...all: CrateSpec[]) {
      for (const crate of all) {
        const versions = all.filter(({ name }) => name === crate.name);
        write({
          [`local/${stemOf(crate)}.crate`]: crateArchive(crate),
          [`local/index/${indexPath(crate.name)}`]: versions.map((version) => lineOf(version)).join(""),
        });
      }
      replace({ "local-registry": "local" });
    },
  };
}

type World = Awaited<ReturnType<typeof makeWorld>>;
/** It may return what happens between Cargo's first run and ours. */
type Scenario = (w: World) => unknown;

const publish = (w: World, ...crates: CrateSpec[]) => void w.crates.splice(0, w.crates.length, ...crates);
const inHome = (w: World, path: string) => join(w.project.env.CARGO_HOME, "registry", path);
const goOffline = (w: World) => Object.assign(w.project.env, { CARGO_NET_OFFLINE: "true" });

const SCENARIOS: Record<string, Scenario> = {
  "a sparse mirror": () => {},
  "a git mirror": (w) => w.replace({ registry: `${pathToFileURL(w.gitIndex())}` }),
  "a mirror under [registries]": (w) =>
    w.configure({ source: { "crates-io": { "replace-with": "other" } }, registries: { other: { index: w.index } } }),
  "a mirror in a variable": (w) => {
    w.configure({ source: { "crates-io": { "replace-with": "other" } } });
    w.project.env.CARGO_REGISTRIES_OTHER_INDEX = w.index;
  },
  "a mirror in [source.crates-io] itself": (w) => w.configure({ source: { "crates-io": { registry: w.index } } }),
  "a source, before a registry of its name": (w) =>
    w.replace({ registry: w.index }, { registries: { other: { index: w.decoy } } }),
  "a chain of mirrors": (w) =>
    w.configure({
      source: {
        "crates-io": { "replace-with": "a" },
        a: { registry: w.decoy, "replace-with": "b" },
        b: { registry: w.index },
      },
    }),
  "crates.io spelt out beside replace-with": (w) =>
    w.configure({
      source: {
        "crates-io": { registry: "https://github.com/rust-lang/crates.io-index", "replace-with": "other" },
        other: { registry: w.index },
      },
    }),
  "a mirror with the git protocol chosen": (w) =>
    w.replace({ registry: w.index }, { registries: { "crates-io": { protocol: "git" } } }),
  "replace-with in a variable, which does not count": (w) => {
    w.configure({
      source: { "crates-io": { "replace-with": "a" }, a: { registry: w.decoy }, b: { registry: w.index } },
    });
    w.project.env.CARGO_SOURCE_CRATES_IO_REPLACE_WITH = "b";
  },
  "a source's address in a variable, which does not count": (w) => {
    w.replace({ registry: w.decoy });
    w.project.env.CARGO_SOURCE_OTHER_REGISTRY = w.index;
  },
  "a replacement split over two files": (w) => {
    w.configure({ source: { "crates-io": { "replace-with": "other" } } });
    writeFiles(w.project.env.CARGO_HOME, { "config.toml": stringify({ source: { other: { registry: w.index } } }) });
  },
  "a mirror of another registry": (w) => {
    w.depend({ lamp: { version: "1", registry: "corp" } });
    const source = { corp: { registry: w.decoy, "replace-with": "other" }, other: { registry: w.index } };
    w.configure({ source, registries: { corp: { index: w.decoy } } });
  },
  "a mirror whose entries name it": (w) =>
    publish(w, { ...lamp, dependencies: { wire: { version: "1", "registry-index": w.index } } }, wire),
  "an entry that names a registry which is not configured": async (w) => {
    const third = await serveRegistry([wire]);
    publish(w, { ...lamp, dependencies: { wire: { version: "1", "registry-index": `sparse+${third.index}` } } });
  },
  "one name in two registries": (w) => {
    w.depend({ lamp: "1", second: { package: "lamp", version: "1", registry: "corp" } });
    w.replace({ registry: w.index }, { registries: { corp: { index: w.decoy } } });
  },
  "an index at a relative file: address": (w) => {
    w.depend({ lamp: { version: "1", registry: "corp" } });
    w.configure({ registries: { corp: { index: `file:../${w.gitIndex().replace(/.*[\\/]/, "")}` } } });
  },
  "a path dependency that also names a registry": (w) => {
    writeFiles(join(w.project.directory, "wire"), sourceFiles(wire));
    w.depend({ wire: { path: "wire", version: "1", registry: "corp" } });
    w.configure({ registries: { corp: { index: w.decoy } } });
  },
  "a patch of another registry": (w) => {
    writeFiles(join(w.project.directory, "lamp"), sourceFiles({ ...lamp, license: "ISC" }));
    w.depend({ lamp: { version: "1", registry: "corp" } });
    w.configure({ registries: { corp: { index: w.index } }, patch: { corp: { lamp: { path: "lamp" } } } });
  },
  "markers in the download address": (w) => {
    Object.assign(w.config, { dl: `${w.mirror.url}/{lowerprefix}/{crate}/{sha256-checksum}` });
    w.mirror.fail(new RegExp(`^/la/mp/lamp/${locked(lamp).checksum}$`), { body: crateArchive(lamp) });
  },
  "names of one to three letters, and capitals": (w) => {
    publish(w, ...["a", "ab", "abc", "AbCd"].map((name) => ({ name })));
    w.depend(Object.fromEntries(w.crates.map(({ name }) => [name, "1"])));
  },
  "versions that differ only in metadata": (w) =>
    publish(w, { ...lamp, version: "1.0.0+a" }, { ...lamp, version: "1.0.0+b", license: "ISC" }),
  "a version yanked after it was locked": (w) => () => void w.entry(lineOf(lamp, { yanked: true })),
  "lines that are not JSON": (w) => void w.entry(`nonsense\n${lineOf(lamp)}{"name":\n`),
  "a line of a later schema": (w) => void w.entry(lineOf(lamp) + lineOf({ ...lamp, version: "1.1.0" }, { v: 99 })),
  "lines that end in CRLF, and blank ones": (w) => void w.entry(`\n${lineOf(lamp).trim()}\r\n\r\n`),
  "a line without its optional fields": (w) =>
    void w.entry(lineOf(lamp, { features: undefined, features2: undefined, yanked: undefined, v: undefined })),
  "an entry with fewer dependencies than the manifest": (w) => {
    const lying = { ...lamp, dependencies: { wire: "1" } };
    publish(w, lying, wire);
    w.entry(lineOf(lying, { deps: [] }));
  },
  "a dev-dependency that does not exist": (w) => publish(w, { ...lamp, dev: { absent: "1" } }),
  "a renamed optional dependency": (w) => {
    const dependencies = { cord: { package: "wire", version: "1", optional: true } };
    publish(w, { ...lamp, dependencies, features: { default: ["cord"] } }, wire);
  },
  "an archive with a .cargo-ok and a second package": (w) =>
    publish(w, { ...lamp, files: { ".cargo-ok": "", "inner/Cargo.toml": sourceFiles(wire)["Cargo.toml"] } }),
  "a server that fails once for each file": (w) => () => {
    w.project.env.CARGO_NET_RETRY = "1";
    for (const path of [/config/, /la\/mp/, /download/]) w.mirror.fail(path, { status: 500 }, 1);
  },
  "a local registry with two versions": (w) => {
    w.localRegistry(lamp, { ...lamp, version: "2.0.0", license: "ISC" });
    w.depend({ lamp: "1", newer: { package: "lamp", version: "2" } });
  },
  "a local registry whose crates depend on each other": (w) =>
    w.localRegistry({ ...lamp, dependencies: { wire: "1" } }, wire),
  "a vendor directory with stray files and hidden packages": (w) => {
    w.vendor(".hidden", { ...lamp, license: "ISC" });
    w.vendor("any name");
    w.write({ "vendor/README": "", "vendor/empty/.keep": "" });
  },
  ...Object.fromEntries(
    ["a-copy", "lamp-1.0.0", "z-copy"].map((folder) => [
      `a crate vendored again as ${folder}`,
      (w: World) => {
        w.vendor("lamp");
        w.vendor(folder, { ...lamp, license: "ISC" });
      },
    ]),
  ),
  "a vendor directory in a variable, which does not count": (w) => {
    w.vendor("lamp");
    w.project.env.CARGO_SOURCE_OTHER_DIRECTORY = "absent";
  },
  "what cargo vendor writes for a registry and a git repository": async (w) => {
    const repository = makeRepository({
      "Cargo.toml": '[workspace]\nmembers = ["wire"]\npackage.license = "ISC"\n',
      "wire/Cargo.toml": '[package]\nname = "wire"\nversion = "1.0.0"\nlicense.workspace = true\n',
      "wire/src/lib.rs": "",
    });
    w.depend({ lamp: { version: "1", registry: "corp" }, wire: { git: `${pathToFileURL(repository.directory)}` } });
    const registries = stringify({ registries: { corp: { index: w.index } } });
    w.write({ ".cargo/config.toml": registries });
    const { stdout } = await runProgram("cargo", ["vendor", "--versioned-dirs"], w.project);
    w.write({ ".cargo/config.toml": `${registries}\n${stdout}` });
    goOffline(w);
  },
};

/** These keep what Cargo has downloaded. */
const OFFLINE: Record<string, Scenario> = {
  "all that Cargo downloaded": () => {},
  "archives that are not unpacked": (w) => () => rmSync(inHome(w, "src"), { recursive: true }),
  "an unpacked copy whose mark is empty": (w) => async () => {
    const { stdout } = await runProgram("cargo", ["metadata", "--format-version=1"], w.project);
    const manifest = JSON.parse(stdout).packages.find(({ name }) => name === "lamp").manifest_path;
    writeFileSync(manifest, readFileSync(manifest, "utf8").replace("Zlib", "ISC"));
    writeFileSync(join(manifest, "../.cargo-ok"), "");
  },
  "a git index without its .cache": (w) => {
    w.replace({ registry: `${pathToFileURL(w.gitIndex())}` });
    return () => {
      for (const folder of readdirSync(inHome(w, "index")))
        rmSync(inHome(w, `index/${folder}/.cache`), { recursive: true });
    };
  },
  "an optional dependency that was never downloaded": (w) => {
    publish(w, lamp, wire);
    w.depend({ lamp: "1", wire: { version: "1", optional: true } });
  },
};

test.for([
  ...Object.entries(SCENARIOS).map(([title, scenario]) => ({ title, scenario, isOffline: false })),
  ...Object.entries(OFFLINE).map(([title, scenario]) => ({ title: `${title}, offline`, scenario, isOffline: true })),
])("the crates are Cargo's with $title", async ({ scenario, isOffline }) => {
  const w = await makeWorld();
  const later = await scenario(w);
  const tree = async (...flags: string[]) => {
    const { status, stdout, stderr } = await runProgram(
      "cargo",
      ["tree", "--prefix=none", "-f={p} {l}", ...flags],
      w.project,
    );
    expect(status, stderr).toBe(0);
    return [
      ...new Set(
        stdout
          .trim()
          .split("\n")
          .map((line) => `${line.split(" ")[0]} ${line.split(" ").at(-1)}`),
      ),
    ].sort();
  };
  await tree();
  if (typeof later === "function") await later();
  if (isOffline) goOffline(w);
  else rmSync(inHome(w, ""), { recursive: true, force: true });
  const { diagnostics, stderr } = withDiagnostics(
    await deny(w.project, ["--locked", "-f", "json", "check", "licenses"]),
  );
  const found = diagnostics.map(({ graphs, labels }) => `${graphs?.[0].Krate?.name} ${labels?.[0].span}`);
  expect(found.sort(), stderr).toEqual(await tree("--locked"));
});
