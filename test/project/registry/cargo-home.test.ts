import { execFileSync } from "node:child_process";
import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CRATES_IO, registrySource } from "../../../src/project/cargo/source.ts";
import { folderNames } from "../../../src/project/registry/cargo-folders.ts";
import { makeRepository } from "../../support/git-server.ts";
import { makeMachine } from "../../support/machine.ts";
import { CRATES_IO_FOLDER, fillCargoHome, locked } from "../../support/packages.ts";
import { indexLine } from "../../support/project-registry.ts";

const lamp = {
  name: "Lamp",
  dependencies: { wire: { package: "copper-wire", version: "2", optional: true, features: ["thin"] } },
  features: { bright: ["dep:wire"] },
  procMacro: true,
  files: { LICENSE: "text", "build.rs": "", "docs/deep/guide.md": "guide" },
};

test.each(["src", "cache"])("a crate reads the same from Cargo's %s folder", async (area) => {
  const machine = makeMachine();
  fillCargoHome(machine.cargoHome, [lamp], { areas: ["index", area] });
  const { store } = machine.startOffline();
  const packages = [locked(lamp)];
  const [{ features, dependencies }] = await store.summaries(packages);
  expect([...features.keys()].map((name) => [name, features.get(name)])).toEqual(Object.entries(lamp.features));
  expect(dependencies).toMatchObject([{ key: "wire", name: "copper-wire", optional: true, features: ["thin"] }]);
  expect(await store.facts(packages)).toEqual([{ license: "MIT", buildScript: "build.rs", isProcMacro: true }]);
  expect(await store.manifests(packages)).toMatchObject([{ name: "Lamp", version: "1.0.0" }]);
  const [files] = await store.files(packages);
  expect(files.list(1).map(({ path }) => path)).toEqual(["Cargo.toml", "LICENSE", "build.rs"]);
  expect(files.list().find(({ path }) => path === "docs/deep/guide.md").size).toBe(5);
  expect([files.read("docs/deep/guide.md", 3), files.read("./LICENSE")].map(String)).toEqual(["gui", "text"]);
  expect(["docs", "none", "../../../CACHEDIR.TAG"].map((path) => files.read(path))).toEqual(Array(3).fill(undefined));
  expect(await store.locations(packages)).toEqual([files.location]);
});

test("a half-unpacked crate and a damaged archive are not used", async () => {
  const machine = makeMachine();
  fillCargoHome(machine.cargoHome, [lamp]);
  rmSync(join(machine.cargoHome, "registry/src", CRATES_IO_FOLDER, "Lamp-1.0.0/.cargo-ok"));
  writeFileSync(join(machine.cargoHome, "registry/cache", CRATES_IO_FOLDER, "Lamp-1.0.0.crate"), "cut");
  await expect(machine.startOffline().store.facts([locked(lamp)])).rejects.toMatchObject({
    message: "Lamp 1.0.0 is not downloaded, and this run is offline",
    notes: [expect.stringContaining("does not have the checksum")],
  });
});

test("all that is missing offline is one failure", async () => {
  const packages = [..."abcdefgh"].map((name) => locked({ name }));
  const { store } = makeMachine().startOffline();
  await expect(store.summaries(packages)).rejects.toThrow("a 1.0.0 and 7 more are not downloaded");
  expect(await store.releases(packages.slice(0, 1))).toEqual([undefined]);
  expect(await store.versions(CRATES_IO, ["a", "../a"])).toEqual([undefined, []]);
});

test("an index entry with another checksum than the lockfile's is refused", async () => {
  const machine = makeMachine();
  fillCargoHome(machine.cargoHome, [lamp]);
  const summaries = machine.startOffline().store.summaries([{ ...locked(lamp), checksum: "0".repeat(64) }]);
  await expect(summaries).rejects.toThrow("is not the one in Cargo.lock");
});

test("a changed index entry is seen by the very next run", async () => {
  const machine = makeMachine();
  for (const yanked of [false, true, false]) {
    fillCargoHome(machine.cargoHome, [{ ...lamp, yanked }]);
    const { store } = machine.startOffline();
    expect(await store.releases([locked(lamp)])).toMatchObject([{ yanked }]);
    await store.close();
  }
});

test("a reader runs once for each checksum and key", async () => {
  const machine = makeMachine();
  fillCargoHome(machine.cargoHome, [lamp]);
  let computed = 0;
  const derive = async (key: string, variables = {}) => {
    const { store } = machine.startOffline(variables);
    const [value] = await store.read([locked(lamp)], {
      key,
      read: () => ++computed,
    });
    await store.close();
    return value;
  };
  const values = [await derive("a"), await derive("a"), await derive("b"), await derive("a", { DENY_NO_CACHE: "1" })];
  expect(values).toEqual([1, 1, 2, 3]);
});

test("readers share one opening of a crate, and only those without a kept result run", async () => {
  const machine = makeMachine();
  fillCargoHome(machine.cargoHome, [lamp]);
  const pass = async () => {
    const { store } = machine.startOffline();
    const [prepared, opened] = [[] as string[], new Set()];
    const reader = (name: string, options = {}) => ({
      prepare: async () => prepared.push(name),
      read: (files) => opened.add(files) && `${name} ${files.read("Cargo.toml", 0)?.length}`,
      ...options,
    });
    const results = await store.readTogether([locked(lamp)], {
      kept: reader("kept", { key: "kept" }),
      keyless: reader("keyless"),
      passing: reader("passing", { key: "passing", isLasting: () => false }),
    });
    await store.close();
    expect(results).toEqual([{ kept: "kept 0", keyless: "keyless 0", passing: "passing 0" }]);
    expect(opened.size).toBe(1);
    return prepared;
  };
  expect(await pass()).toEqual(["kept", "keyless", "passing"]);
  expect(await pass()).toEqual(["keyless", "passing"]);
});

test("folders are named as old and new Cargo name them", () => {
  expect(folderNames("github.com", CRATES_IO)).toEqual(
    expect.arrayContaining([CRATES_IO_FOLDER, "github.com-1ecc6299db9ec823"]),
  );
});

test("a sparse index is named without its final slash", () => {
  const registry = registrySource("sparse+http://127.0.0.1:40545/index/");
  expect(folderNames("host", registry).filter((name) => /6aa9f474cddbede0|8e8709bed6f82a3b/.test(name))).toHaveLength(
    1,
  );
});

test("two registries on one host are told apart", async () => {
  const machine = makeMachine();
  const [one, two] = ["one", "two"].map((path) => registrySource(`sparse+https://registry.test/${path}/`));
  fillCargoHome(machine.cargoHome, [{ ...lamp, yanked: true }], { folder: folderNames("registry.test", one)[0] });
  fillCargoHome(machine.cargoHome, [lamp], { folder: folderNames("registry.test", two)[1] });
  const releases = await machine.startOffline().store.releases([locked(lamp, one), locked(lamp, two), locked(lamp)]);
  expect(releases.map((release) => release?.yanked)).toEqual([true, false, undefined]);
});

test("a folder with an unknown hash serves only crates with the locked checksum", async () => {
  const machine = makeMachine();
  const registry = registrySource("sparse+https://registry.test/");
  fillCargoHome(machine.cargoHome, [lamp], { folder: "registry.test-0123456789abcdef" });
  const { store } = machine.startOffline();
  const namesake = locked({ ...lamp, license: "Zlib" }, registry);
  expect(await store.facts([locked(lamp, registry)])).toMatchObject([{ license: "MIT" }]);
  expect(await store.releases([namesake])).toEqual([undefined]);
  await expect(store.summaries([namesake])).rejects.toThrow("not downloaded");
  await expect(store.facts([namesake])).rejects.toThrow("not downloaded");
});

test("what an outdated unpacked copy said is not remembered under the new checksum", async () => {
  const machine = makeMachine();
  const republished = { ...lamp, license: "GPL-3.0-only" };
  const licenses = [];
  for (const crate of [lamp, republished]) {
    rmSync(machine.cargoHome, { recursive: true, force: true });
    fillCargoHome(machine.cargoHome, [crate], { areas: [crate === lamp ? "src" : "cache"] });
    const { store } = machine.startOffline();
    licenses.push((await store.facts([locked(republished)]))[0].license);
    await store.close();
  }
  expect(licenses).toEqual(["MIT", "GPL-3.0-only"]);
});

test.each([true, false])(
  "Cargo's clone of a git index goes before its .cache, if that is there: %s",
  async (isThere) => {
    const machine = makeMachine();
    const source = registrySource("https://git.test/index");
    const [folder] = folderNames("git.test", source);
    const { directory } = makeRepository({ "la/mp/lamp": indexLine({ ...lamp, yanked: true }, locked(lamp).checksum) });
    execFileSync("git", ["update-ref", "refs/remotes/origin/HEAD", "HEAD"], { cwd: directory });
    cpSync(join(directory, ".git"), join(machine.cargoHome, "registry/index", folder, ".git"), { recursive: true });
    if (isThere) fillCargoHome(machine.cargoHome, [lamp], { folder });
    const { store } = machine.startOffline();
    expect(await store.summaries([locked(lamp, source)])).toHaveLength(1);
    expect(await store.releases([locked(lamp, source)])).toMatchObject([{ yanked: true }]);
  },
);
