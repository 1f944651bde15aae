import { utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CRATES_IO } from "../../../src/project/cargo/source.ts";
import { filesBelow, makeMachine } from "../../support/machine.ts";
import { fillCargoHome, locked } from "../../support/packages.ts";
import { type CrateSpec, sourceFiles } from "../../support/project-packages.ts";
import { crateArchive, crateSources } from "../../support/project-registry.ts";
import { serveRegistry } from "../../support/registry-server.ts";
import { writeFiles } from "../../support/scratch.ts";

const lamp = { name: "lamp" };
const REPLACED = '[source.crates-io]\nreplace-with = "other"\n';

function machineWith(config: string) {
  const machine = makeMachine();
  writeFiles(machine.cargoHome, { "config.toml": config });
  return machine;
}

function vendored(
  crate: CrateSpec = lamp,
  folder = "lamp",
  machine = machineWith(`${REPLACED}[source.other]\ndirectory = "vendor"`),
) {
  const checksums = JSON.stringify({ files: {}, package: locked(lamp).checksum });
  writeFiles(join(machine.home, "vendor", folder), { ...sourceFiles(crate), ".cargo-checksum.json": checksums });
  return machine;
}

test("a vendored crate is found in a folder of any name, and an edit is seen by the very next run", async () => {
  const machine = vendored(lamp, "odd name");
  for (const license of ["MIT", "GPL-3.0-only"]) {
    const { store } = vendored({ ...lamp, license }, "odd name", machine).startOffline();
    const reader = { key: "manifest", read: (files) => `${files.read("Cargo.toml")}` };
    expect(await store.facts([locked(lamp)])).toMatchObject([{ license }]);
    expect(await store.read([locked(lamp)], reader)).toEqual([expect.stringContaining(license)]);
    await store.close();
  }
});

test.each([
  ['{"files":{},"package":"1234"}', "is not the one in Cargo.lock"],
  ['{"files":{},"package":null}', "is not the one in Cargo.lock"],
  ['{"files":', "is not valid JSON"],
])("a vendored crate with the checksum file %s is refused", async (content, message) => {
  const machine = vendored();
  writeFileSync(join(machine.home, "vendor/lamp/.cargo-checksum.json"), content);
  await expect(machine.startOffline().store.summaries([locked(lamp)])).rejects.toThrow(message);
});

test("a version that is not vendored is refused, although its files can be had for comparison", async () => {
  const older = { name: "lamp", version: "0.9.0" };
  const registry = await serveRegistry([older]);
  const { store } = vendored().start({ DENY_CRATES_IO_INDEX: registry.index });
  await expect(store.summaries([locked(older)])).rejects.toThrow("has no lamp 0.9.0");
  const [files] = await store.files([{ ...locked(older), checksum: undefined }]);
  expect(`${files.read("Cargo.toml")}`).toContain("0.9.0");
});

test("yanks of vendored crates come from the registry, and from Cargo's cache when that is out of reach", async () => {
  const machine = vendored();
  const registry = await serveRegistry([{ ...lamp, yanked: true }]);
  const online = { DENY_CRATES_IO_INDEX: registry.index, DENY_NO_CACHE: "1" };
  expect(await machine.start().store.releases([locked(lamp)])).toEqual([undefined]);
  expect(await machine.start(online).store.releases([locked(lamp)])).toMatchObject([{ yanked: true }]);
  fillCargoHome(machine.cargoHome, [lamp], { areas: ["index"] });
  for (const path of filesBelow(machine.cargoHome))
    utimesSync(path, new Date(), new Date(Date.now() - 200 * 86_400_000));
  registry.fail(/./, { status: 500 });
  const { store, logs } = machine.start(online);
  expect(await store.releases([locked(lamp), locked(lamp)])).toMatchObject([{ yanked: false }, { yanked: false }]);
  expect(logs.filter((line) => line.startsWith("warn"))).toEqual([
    expect.stringContaining("may be out of date, and is up to 200 days old: "),
  ]);
});

test("a swapped archive in a local registry is refused, even with a filled cache", async () => {
  const machine = makeMachine();
  writeFiles(machine.home, crateSources([lamp]).files);
  const first = machine.startOffline().store;
  expect(await first.facts([locked(lamp)])).toMatchObject([{ license: "MIT" }]);
  expect(await first.versions(CRATES_IO, ["lamp", "none"])).toMatchObject([[{ version: "1.0.0" }], []]);
  await first.close();
  writeFiles(machine.home, { "registry/lamp-1.0.0.crate": crateArchive({ ...lamp, license: "Zlib" }) });
  await expect(machine.startOffline().store.facts([locked(lamp)])).rejects.toThrow("is not the one in Cargo.lock");
});

test("a chain of replacements ends at a named registry, before DENY_CRATES_IO_INDEX", async () => {
  const [mirror, unused] = [await serveRegistry([lamp]), await serveRegistry([])];
  const machine = machineWith(
    `${REPLACED}[source.other]\ndirectory = "unused"\nreplace-with = "mirror"\n[registries.mirror]\nindex = "sparse+${mirror.index}"`,
  );
  const { store } = machine.start({ DENY_CRATES_IO_INDEX: unused.index });
  expect(await store.facts([locked(lamp)])).toMatchObject([{ license: "MIT" }]);
  expect(await store.webApi(CRATES_IO)).toBe(mirror.url);
  expect(unused.requests).toEqual([]);
});

test.each([
  ["", "lead to 'other', which is not defined"],
  ['[source.other]\nreplace-with = "crates-io"', "crates-io -> other -> crates-io"],
  ['[source.other]\ngit = "https://git.test/repo"', "with a git source"],
  ['[source.other]\ndirectory = "absent"', "does not exist"],
])("the replacement %j is refused", async (config, message) => {
  await expect(
    machineWith(REPLACED + config)
      .startOffline()
      .store.summaries([locked(lamp)]),
  ).rejects.toThrow(message);
});

test("a place in [source.crates-io] itself replaces crates.io", async () => {
  const { store } = vendored(lamp, "lamp", machineWith('[source.crates-io]\ndirectory = "vendor"')).startOffline();
  expect(await store.facts([locked(lamp)])).toMatchObject([{ license: "MIT" }]);
});

test("a crate that is vendored twice is warned of", async () => {
  const machine = vendored();
  const warnings = async () => {
    const { store, logs } = machine.startOffline();
    await store.summaries([locked(lamp)]);
    return logs;
  };
  expect(await warnings()).toEqual([]);
  vendored(lamp, "copy", machine);
  expect(await warnings()).toEqual([expect.stringMatching(/^warn .* both hold lamp 1\.0\.0/)]);
});

test("a dependency that names the mirror is on what the mirror replaces", async () => {
  const crates: CrateSpec[] = [];
  const index = `sparse+${(await serveRegistry(crates)).index}`;
  const on = (address: string) => ({ version: "1", "registry-index": address });
  crates.push({ ...lamp, dependencies: { wire: on(index), plug: on("sparse+https://third.test/") } });
  const { store } = machineWith(`${REPLACED}[source.other]\nregistry = "${index}"`).start();
  const [{ dependencies }] = await store.summaries([locked(crates[0])]);
  expect(dependencies.map(({ source }) => source.id)).toEqual([CRATES_IO.id, "sparse+https://third.test/"]);
});
