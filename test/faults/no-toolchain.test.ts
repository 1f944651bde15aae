import { cpSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { filesBelow } from "../support/machine.ts";
import { expectOneFailure, expectRightResult, makeOnlineCheck } from "../support/online-check.ts";
import { fillCargoHome } from "../support/packages.ts";
import { deny } from "../support/run.ts";
import { scratch } from "../support/scratch.ts";

test("with only Node.js and empty caches a check is right, online and then offline", async () => {
  const { project, registry, git, run } = await makeOnlineCheck();
  expectOneFailure(await run(["--offline"]), "not downloaded");
  expect(registry.connections() + git.connections()).toBe(0);
  expectRightResult(await run());
  expect(readdirSync(project.env.CARGO_HOME)).toEqual(["advisory-dbs"]);
  const connections = registry.connections() + git.connections();
  expectRightResult(await run());
  expectRightResult(await run(["--offline"], { DENY_REFRESH_INTERVAL: "0" }));
  expect(registry.connections() + git.connections()).toBe(connections);
});

test("only the licenses check downloads archives, and `deny fetch` downloads them all", async () => {
  const { project, registry, run } = await makeOnlineCheck();
  expect((await deny(project, ["check", "advisories", "bans", "sources"])).status).toBe(1);
  expect(registry.downloads()).toEqual([]);
  registry.requests.length = 0;
  expect((await deny(project, ["fetch"])).status).toBe(0);
  expect(registry.paths()).toContain("/index/pu/ll/pulled");
  const copy = scratch();
  cpSync(project.env.DENY_CACHE_DIR, copy, { recursive: true });
  expectRightResult(await run(["--offline"], { DENY_CACHE_DIR: copy }));
});

test("the output is the same with the cache empty, filled or off, and Cargo's folders are only read", async () => {
  const { project, run } = await makeOnlineCheck();
  fillCargoHome(project.env.CARGO_HOME, [{ name: "leaky" }], { areas: ["index", "cache"] });
  const cargoFiles = () => filesBelow(`${project.env.CARGO_HOME}/registry`).map((path) => [path, readFileSync(path)]);
  const before = cargoFiles();
  const [empty, filled, off] = [await run(), await run(), await run([], { DENY_NO_CACHE: "1" })];
  expectRightResult(empty);
  expect([filled.diagnostics, off.diagnostics]).toEqual([empty.diagnostics, empty.diagnostics]);
  expect(cargoFiles()).toEqual(before);
});
