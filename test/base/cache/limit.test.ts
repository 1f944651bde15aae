import { existsSync, rmSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { describe, expect, test } from "vitest";
import { cacheLimit } from "../../../src/base/cache/limit.ts";
import { cacheUsage, clearCache } from "../../../src/jobs/cache.ts";
import { loadCargoConfig } from "../../../src/project/cargo/config.ts";
import { createNetwork } from "../../../src/project/cargo/network.ts";
import { openCrateStore } from "../../../src/project/registry/store.ts";
import { filesBelow, makeMachine } from "../../support/machine.ts";
import { expectRightResult, makeOnlineCheck } from "../../support/online-check.ts";
import { locked } from "../../support/packages.ts";
import { serveRegistry } from "../../support/registry-server.ts";
import { deny } from "../../support/run.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

const KEY = "0123456789abcdef";
const FULL = { DENY_CACHE_LIMIT: "0" };

function age(paths: string[], days: number) {
  const time = new Date(Date.now() - days * 86_400_000);
  for (const path of paths) utimesSync(path, time, time);
}

async function setUp() {
  const registry = await serveRegistry(["ash", "elm", "fir", "oak"].map((name) => ({ name })));
  const machine = makeMachine({ DENY_CRATES_IO_INDEX: registry.index });
  const root = join(machine.cache, "v1");
  const filesOf = (name: string) => filesBelow(root).filter((path) => relative(root, path).includes(name));
  async function use(name: string, how: "facts" | "prefetch" = "facts", variables = {}) {
    const { store } = machine.start(variables);
    await store[how]([locked({ name })]);
    await store.close();
  }
  const archives = () =>
    filesOf(".crate")
      .map((path) => /-(\w+)-1\.0\.0/.exec(path)[1])
      .sort();
  return { registry, machine, root, filesOf, use, archives };
}

test("the limit is a size", () => {
  const limitFor = (text?: string) => cacheLimit({ variables: { DENY_CACHE_LIMIT: text } } as never);
  expect([undefined, "0", "2k", "500M", "1.5 GiB"].map(limitFor)).toEqual([
    2 ** 30,
    0,
    2048,
    500 * 2 ** 20,
    1.5 * 2 ** 30,
  ]);
  expect(() => limitFor("-1")).toThrow("not a size");
});

describe("a cache that is over its limit", () => {
  test("loses what was used longest ago, and no more than it must", async () => {
    const { machine, root, use } = await setUp();
    await use("ash");
    const texts = [30, 10, 20].map((days, index) => {
      const path = join(root, "license-texts", `${index}`.repeat(16));
      writeFiles(root, { [relative(root, path)]: "x".repeat(100_000) });
      age([path], days);
      return path;
    });
    // The oldest has been read since.
    utimesSync(texts[0], new Date(Date.now() - 86_400_000), new Date(0));
    rmSync(join(root, "deny-usage"));
    await use("elm", "facts", { DENY_CACHE_LIMIT: "280k" });
    expect(texts.map(existsSync)).toEqual([true, true, false]);
    expect(cacheUsage(machine.start().environment).downloads).toBeGreaterThan(0);
  });

  test("keeps what was fetched, before or after a check downloaded it", async () => {
    const { machine, root, use, archives } = await setUp();
    await use("ash");
    await use("elm");
    await use("elm", "prefetch");
    await use("fir", "prefetch");
    await use("fir", "facts", { CI: "true" });
    age(filesBelow(root), 400);
    await use("oak", "facts", FULL);
    expect(archives()).toEqual(["elm", "fir", "oak"]);
    const fetched = [locked({ name: "elm" }), locked({ name: "fir" })];
    expect(await machine.startOffline().store.releases(fetched)).toMatchObject([{ yanked: false }, { yanked: false }]);
  });

  test("keeps downloads without a mark, even once a check has refreshed them", async () => {
    const { machine, root, filesOf, use } = await setUp();
    await use("ash", "prefetch");
    rmSync(join(root, "marks"), { recursive: true });
    writeFileSync(filesOf("ash~entry")[0], "damaged");
    const { store } = machine.start();
    await store.releases([locked({ name: "ash" })]).finally(() => store.close());
    age(filesBelow(root), 400);
    await use("oak", "facts", FULL);
    expect(filesOf("ash")).toHaveLength(2);
  });

  test.each(["is damaged", "is still being made"])("keeps every download if a fetch's list %s", async (state) => {
    const { root, use, archives } = await setUp();
    await use("ash");
    age(filesBelow(root), 400);
    writeFiles(root, { [`marks/${KEY}.${state === "is damaged" ? "kept" : "fetching"}`]: "" });
    await use("oak", "facts", FULL);
    expect(archives()).toEqual(["ash", "oak"]);
  });
});

test("the first write of a new build drops the tables and the code of earlier ones", async () => {
  const { root, use } = await setUp();
  await use("ash");
  const dead = [`packs/${KEY}/${KEY}`, "compiled/20.0.0-x64/check/start-old.cjs.bin"];
  writeFiles(root, { ...Object.fromEntries(dead.map((name) => [name, "old"])), "deny-usage": `other ${Date.now()} 0` });
  await new Promise((resolve) => setTimeout(resolve, 20));
  await use("elm");
  expect(["packs", "compiled"].map((name) => existsSync(join(root, name)))).toEqual([false, false]);
});

describe("clearing", () => {
  test("removes nothing that deny did not make", async () => {
    const { machine, root, use } = await setUp();
    const outside = scratch({ [KEY]: "mine" });
    const own = ["usage", "crates/mine-1.0.0.crate", "git/my-clone/file", `tables/${KEY}/mine`, "marks/mine.spare"];
    writeFiles(root, Object.fromEntries(own.map((name) => [name, "mine"])));
    await use("ash");
    symlinkSync(outside, join(root, "revisions"), "junction");
    clearCache(machine.start().environment, true);
    const left = filesBelow(root).filter((path) => !path.includes("revisions"));
    expect([left, filesBelow(outside).length]).toEqual([own.map((name) => join(root, name)).sort(), 1]);
  });

  test("spares what a fetch got through a second store, as for an earlier revision", async () => {
    const { machine, use, archives } = await setUp();
    await use("fir");
    const { store, environment } = machine.start();
    await store.prefetch([locked({ name: "ash" })]).finally(() => store.close());
    const cargoConfig = loadCargoConfig(environment, environment.cwd);
    const network = createNetwork(environment, cargoConfig, { offline: false });
    const second = openCrateStore({ environment, cargoConfig, network, scope: "earlier" });
    await second.facts([locked({ name: "elm" })]).finally(() => second.close());
    clearCache(machine.start().environment, false);
    expect(archives()).toEqual(["ash", "elm"]);
  });

  test("spares what was there when the first release last ran, which may have been a fetch", async () => {
    const { machine, root, filesOf, use, archives } = await setUp();
    await use("ash");
    age(filesOf(".spare"), 1);
    writeFiles(root, { [`packs/${KEY}/${KEY}`]: "old" });
    await use("elm");
    // The first time also removes the trace.
    for (const _ of [1, 2]) clearCache(machine.start().environment, false);
    expect(archives()).toEqual(["ash"]);
  });

  test("leaves alone a directory that is not a cache of deny", () => {
    const machine = makeMachine();
    writeFiles(machine.cache, { "v1/deny-usage": "mine", [`v1/revisions/${KEY}`]: "mine" });
    clearCache(machine.start().environment, true);
    expect(filesBelow(machine.cache)).toHaveLength(2);
  });

  test("by the command spares what was fetched, unless all is to go", async () => {
    const { project, run } = await makeOnlineCheck();
    const root = join(project.env.DENY_CACHE_DIR, "v1");
    const cache = async (...args: string[]) =>
      JSON.parse((await deny(project, ["--format", "json", "cache", ...args])).stdout);
    expectRightResult(await run());
    expect(await cache()).toMatchObject({ directory: root, downloads: expect.toSatisfy((bytes) => bytes > 0) });
    await deny(project, ["fetch"]);
    expect(await cache("clear")).toMatchObject({
      computed: 0,
      downloads: 0,
      kept: expect.toSatisfy((bytes) => bytes > 0),
    });
    expectRightResult(await run(["--offline"]));
    expect((await deny(project, ["cache", "clear", "--all"])).stdout).toContain("removed");
    expect(filesBelow(root)).toEqual([]);
  });
});
