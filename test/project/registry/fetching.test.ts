import { readFileSync, statSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { Cache } from "../../../src/base/cache/cache.ts";
import { CRATES_IO, registrySource } from "../../../src/project/cargo/source.ts";
import { knownIndexAddress, rememberCratesIoIndex } from "../../../src/project/registry/index/address.ts";
import { downloadUrl } from "../../../src/project/registry/index/layout.ts";
import { makeRepository, serveGit } from "../../support/git-server.ts";
import { serve } from "../../support/http-server.ts";
import { filesBelow, makeMachine } from "../../support/machine.ts";
import { fillCargoHome, locked } from "../../support/packages.ts";
import { crateArchive, indexLine } from "../../support/project-registry.ts";
import { serveRegistry } from "../../support/registry-server.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

const lamp = { name: "lamp" };

async function setUp(options = {}) {
  const crate = { ...lamp, yanked: false };
  const registry = await serveRegistry([crate], options);
  return { crate, registry, machine: makeMachine({ DENY_CRATES_IO_INDEX: registry.index }) };
}

test("the address of crates.io is discovered, in order", () => {
  const machine = makeMachine();
  const discover = (variables = {}) => {
    const { environment, cargoConfig } = machine.startOffline(variables);
    return knownIndexAddress(CRATES_IO, { environment, cargoConfig, cache: new Cache(environment) });
  };
  const folders = ["example.crates.io.test", "example.crates.io"].map(
    (host) => `registry/index/${host}-0123456789abcdef/x`,
  );
  writeFiles(machine.cargoHome, Object.fromEntries(folders.map((path) => [path, ""])));
  expect(discover()).toBeUndefined();
  rememberCratesIoIndex(new Cache(machine.startOffline().environment), "https://learnt.test/");
  expect(discover().url).toBe("https://learnt.test/");
  expect(discover({ DENY_CRATES_IO_INDEX: "sparse+https://mirror.test/index" }).url).toBe("https://mirror.test/index/");
  expect(() => discover({ DENY_CRATES_IO_INDEX: "mirror" })).toThrow("not the address of a sparse index");
});

test("the markers of a download address are filled in", () => {
  expect(downloadUrl("dl/", "a", "1.0.0", "sum")).toBe("dl/a/1.0.0/download");
  expect(downloadUrl("{prefix}/{lowerprefix}/{crate}-{version}?{sha256-checksum}", "MyCrate", "1.0.0+b", "sum")).toBe(
    "My/Cr/my/cr/MyCrate-1.0.0+b?sum",
  );
});

describe("the yank status", () => {
  test("is asked for once in the interval, and then conditionally", async () => {
    const { crate, registry, machine } = await setUp();
    const isYanked = async (variables = {}) => {
      const { store } = machine.start(variables);
      return (await store.releases([locked(lamp)]).finally(() => store.close()))[0].yanked;
    };
    expect(await isYanked()).toBe(false);
    expect(await isYanked({ DENY_REFRESH_INTERVAL: "0" })).toBe(false);
    expect(registry.requests.at(-1).headers["if-none-match"]).toMatch(/^"/);
    crate.yanked = true;
    registry.requests.length = 0;
    expect([await isYanked(), registry.requests]).toEqual([false, []]);
    expect(await isYanked({ DENY_REFRESH_INTERVAL: "0" })).toBe(true);
    expect(await machine.startOffline().store.releases([locked(lamp)])).toMatchObject([{ yanked: true }]);
  });

  test("is not taken from Cargo's cache when online, though that serves for the rest", async () => {
    const { crate, registry, machine } = await setUp();
    crate.yanked = true;
    fillCargoHome(machine.cargoHome, [lamp], { validator: "last-modified: long ago" });
    const { store, tasks } = machine.start();
    await store.summaries([locked(lamp)]);
    await store.facts([locked(lamp)]);
    expect([registry.requests, tasks]).toEqual([[], []]);
    expect(await store.releases([locked(lamp)])).toMatchObject([{ yanked: true }]);
    expect(registry.requests.at(-1).headers["if-modified-since"]).toBe("long ago");
    expect(tasks).toEqual([{ title: "Updating the index of crates.io", steps: 1, done: 1, isFinished: true }]);
  });

  test("is not taken from an older copy when ours is damaged", async () => {
    const { machine } = await setUp();
    fillCargoHome(machine.cargoHome, [lamp]);
    await machine.start().store.releases([locked(lamp)]);
    for (const path of filesBelow(machine.cache)) writeFileSync(path, "damaged");
    await expect(machine.startOffline().store.releases([locked(lamp)])).rejects.toThrow("the index entry of lamp");
    expect(await machine.start().store.releases([locked(lamp)])).toMatchObject([{ yanked: false }]);
  });

  test("of an archive that the registry has since swapped is refused", async () => {
    const { crate, machine } = await setUp();
    fillCargoHome(machine.cargoHome, [lamp]);
    Object.assign(crate, { license: "Zlib" });
    await expect(machine.start().store.releases([locked(lamp)])).rejects.toThrow("is not the one in Cargo.lock");
  });

  test("costs a warm run no write, with both Cargo's copy and ours at hand", async () => {
    const { machine } = await setUp();
    fillCargoHome(machine.cargoHome, [lamp]);
    const run = async () => {
      const { store } = machine.start();
      await store.summaries([locked(lamp)]);
      await store.releases([locked(lamp)]);
      await store.close();
      return filesBelow(machine.cache).map((path) => statSync(path).ino);
    };
    expect(await run()).toEqual(await run());
  });

  test("fails the run rather than going stale", async () => {
    const { registry, machine } = await setUp();
    fillCargoHome(machine.cargoHome, [lamp]);
    registry.fail(/lamp/, { status: 503 });
    await expect(machine.start().store.releases([locked(lamp)])).rejects.toThrow("status 503");
  });
});

test.each([404, 410, 451])("status %i means that there is no such crate", async (status) => {
  const { registry, machine } = await setUp();
  registry.fail(/lamp/, { status });
  const { store } = machine.start();
  expect(await store.versions(CRATES_IO, ["lamp"])).toEqual([[]]);
  await expect(store.summaries([locked(lamp)])).rejects.toThrow("crates.io has no lamp 1.0.0");
});

test.each(["http", "file"])("a git index is read over %s", async (scheme) => {
  const dl = `${pathToFileURL(scratch({ "lamp.crate": crateArchive(lamp) }))}/{crate}.crate`;
  const { directory } = makeRepository({
    "config.json": JSON.stringify({ dl }),
    "la/mp/lamp": indexLine(lamp, locked(lamp).checksum),
  });
  const url = scheme === "file" ? `${pathToFileURL(directory)}` : `${(await serveGit({ index: directory })).url}/index`;
  const machine = makeMachine();
  const packages = [locked(lamp, registrySource(url))];
  await machine.start().store.prefetch(packages);
  const { store } = machine.startOffline();
  expect([await store.releases(packages), await store.facts(packages)]).toMatchObject([
    [{ yanked: false }],
    [{ license: "MIT" }],
  ]);
});

test("fetching for later fails if nothing can be kept", async () => {
  const { machine } = await setUp();
  await expect(machine.start({ DENY_NO_CACHE: "1" }).store.prefetch([locked(lamp)])).rejects.toThrow("switched off");
  writeFiles(machine.home, { cache: "a file is in the way" });
  await expect(machine.start().store.prefetch([locked(lamp)])).rejects.toThrow("cannot write to the cache");
});

test("a login in the address of an index is used, and is neither shown nor stored", async () => {
  const registry = await serveRegistry([lamp], {
    token: `Basic ${btoa("me:s3cret")}`,
    config: { "auth-required": false },
  });
  const source = registrySource(`sparse+${registry.index.replace("//", "//me:s3cret@")}`);
  const machine = makeMachine();
  const { store, logs, tasks } = machine.start();
  await store.summaries([locked(lamp, source)]);
  await store.close();
  const traces = [
    JSON.stringify([logs, tasks]),
    ...filesBelow(machine.cache).map((path) => readFileSync(path, "latin1")),
  ];
  expect(traces.join()).not.toContain("s3cret");
});

describe("a token", () => {
  const TOKEN = "Bearer s3cret";

  async function privateRegistry(config = {}) {
    const registry = await serveRegistry([lamp], { token: TOKEN, config });
    const machine = makeMachine();
    const source = registrySource(`sparse+${registry.index}`);
    writeFiles(machine.cargoHome, { "config.toml": `[registries.my-company]\nindex = "sparse+${registry.index}"\n` });
    const facts = (variables = {}) => machine.start(variables).store.facts([locked(lamp, source)]);
    return { registry, machine, facts };
  }

  test("comes from credentials.toml or, first, the environment, and is never stored", async () => {
    const { machine, facts } = await privateRegistry();
    writeFiles(machine.cargoHome, { "credentials.toml": `[registries.my-company]\ntoken = "${TOKEN}"` });
    const refusal = await facts({ CARGO_REGISTRIES_MY_COMPANY_TOKEN: "wrong-one" }).catch((error) => error);
    expect(refusal.message).toContain("refused the token (status 401)");
    expect(JSON.stringify([refusal.message, refusal])).not.toContain("wrong-one");
    expect(await facts()).toMatchObject([{ license: "MIT" }]);
    expect(filesBelow(machine.cache).filter((path) => readFileSync(path).includes("s3cret"))).toEqual([]);
  });

  test("of another registry is not sent, and the failure says where to get one", async () => {
    const { registry, facts } = await privateRegistry();
    registry.fail(/./, { status: 401, headers: { "www-authenticate": 'Cargo login_url="https://login.test/"' } });
    await expect(facts({ CARGO_REGISTRY_TOKEN: TOKEN, CARGO_REGISTRIES_OTHER_TOKEN: TOKEN })).rejects.toMatchObject({
      notes: expect.arrayContaining([expect.stringContaining("https://login.test/")]),
      remedy: expect.stringContaining("CARGO_REGISTRIES_MY_COMPANY_TOKEN"),
    });
    expect(registry.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  });

  test("is not sent to a registry that does not ask for it", async () => {
    const { registry, machine } = await setUp();
    const named = { CARGO_REGISTRIES_OPEN_INDEX: `sparse+${registry.index}`, CARGO_REGISTRIES_OPEN_TOKEN: TOKEN };
    await machine.start({ ...named, CARGO_REGISTRY_TOKEN: TOKEN }).store.prefetch([locked(lamp)]);
    expect(new Set(registry.requests.map(({ headers }) => headers.authorization))).toEqual(new Set([undefined]));
  });

  test("does not follow a redirect", async () => {
    const storage = await serve(() => ({ body: crateArchive(lamp) }));
    const { registry, facts } = await privateRegistry();
    registry.fail(/download/, { status: 302, headers: { location: storage.url } });
    await facts({ CARGO_REGISTRIES_MY_COMPANY_TOKEN: TOKEN });
    expect([registry, storage].map(({ requests }) => requests.at(-1).headers.authorization)).toEqual([
      TOKEN,
      undefined,
    ]);
  });

  test.each([true, false])("goes to the download host only under auth-required: %s", async (isRequired) => {
    const storage = await serve(() => ({ body: crateArchive(lamp) }));
    const { facts } = await privateRegistry({ dl: storage.url, "auth-required": isRequired });
    await facts({ CARGO_REGISTRIES_MY_COMPANY_TOKEN: TOKEN });
    expect(storage.requests.map(({ headers }) => headers.authorization)).toEqual([isRequired ? TOKEN : undefined]);
  });

  test("is not quoted from a broken credentials file", async () => {
    const { machine, facts } = await privateRegistry();
    writeFiles(machine.cargoHome, { "credentials.toml": `[registries.my-company]\ntoken = "${TOKEN}` });
    await expect(facts()).rejects.toMatchObject({
      message: expect.stringContaining("credentials file"),
      place: undefined,
    });
  });
});
