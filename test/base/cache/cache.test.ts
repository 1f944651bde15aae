import { existsSync, readFileSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Cache } from "../../../src/base/cache/cache.ts";
import { digest } from "../../../src/base/cache/digest.ts";
import { cacheDirectory } from "../../../src/base/cache/directory.ts";
import { CacheTables } from "../../../src/base/cache/tables.ts";
import { filesBelow, makeMachine } from "../../support/machine.ts";
import { writeFiles } from "../../support/scratch.ts";

test.each([
  ["linux", {}, "/home/.cache/deny"],
  ["linux", { XDG_CACHE_HOME: "/xdg" }, "/xdg/deny"],
  ["linux", { XDG_CACHE_HOME: "relative" }, "/home/.cache/deny"],
  ["darwin", {}, "/home/Library/Caches/deny"],
  ["win32", { LOCALAPPDATA: "/local" }, "/local/deny/cache"],
  ["linux", { DENY_NO_CACHE: "0" }, "/home/.cache/deny"],
])("on %s with %j it lies in %s", (platform, variables, directory) => {
  expect(cacheDirectory({ platform, variables, home: "/home" } as never)).toBe(join(directory, "v1"));
});

test("a changed byte or a cut end always changes the digest", () => {
  const change = fc.property(fc.uint8Array({ minLength: 1, maxLength: 9000, size: "max" }), fc.nat(), (bytes, at) => {
    const changed = bytes.with(at % bytes.length, bytes[at % bytes.length] ^ (1 << (at % 8)));
    expect(digest(changed)).not.toBe(digest(bytes));
    expect(digest(bytes.subarray(0, at % bytes.length))).not.toBe(digest(bytes));
    expect(digest(Buffer.concat([Buffer.of(0), bytes]).subarray(1))).toBe(digest(bytes));
  });
  fc.assert(change, { seed: 1, numRuns: 50 });
});

test("values and tables come back in the next run, unless they were changed meanwhile", () => {
  const machine = makeMachine();
  const recall = () => {
    const cache = new Cache(machine.start().environment);
    return [cache.recall("kind", "key"), new CacheTables(cache, "scope").table("table").get("key")];
  };
  const cache = new Cache(machine.start().environment);
  const tables = new CacheTables(cache, "scope");
  cache.remember("kind", "key", ["MIT"]);
  tables.table("table").set("key", "MIT");
  tables.save();
  expect(recall()).toEqual([["MIT"], "MIT"]);
  for (const path of filesBelow(machine.cache)) writeFileSync(path, readFileSync(path, "utf8").replace("MIT", "GPL"));
  expect(recall()).toEqual([undefined, undefined]);
});

test("an entry needs its stamp, and outlives a copy of the cache but not a loss of content", () => {
  const machine = makeMachine();
  const open = () => new CacheTables(new Cache(machine.start().environment), "scope").table("table");
  const table = open();
  table.set("key", "MIT", "stamp");
  table.save();
  const [path] = filesBelow(machine.cache).filter((file) => file.includes("tables"));
  const [bytes, { mtime }] = [readFileSync(path), statSync(path)];
  writeFileSync(path, bytes);
  expect([open().get("key", "stamp"), open().get("key", "other")]).toEqual(["MIT", undefined]);
  writeFileSync(path, bytes.fill(0, 20));
  utimesSync(path, mtime, mtime);
  expect(open().get("key", "stamp")).toBeUndefined();
});

test("a table does not grow without end", () => {
  const cache = new Cache(makeMachine().start().environment);
  for (let run = 0; run < 12; run++) {
    const tables = new CacheTables(cache, "scope");
    for (let index = 0; index < 100; index++) tables.table("table").set(`${run} ${index}`, index);
    tables.save();
  }
  const table = new CacheTables(cache, "scope").table("table");
  expect([table.get("0 1"), table.get("10 1"), table.get("11 1")]).toEqual([undefined, 1, 1]);
});

test("a cache that is off or cannot be written takes nothing", () => {
  const machine = makeMachine();
  expect(new Cache(machine.start({ DENY_NO_CACHE: "1" }).environment).remember("kind", "key", 1)).toBe(false);
  expect(existsSync(machine.cache)).toBe(false);
  writeFiles(machine.home, { cache: "a file is in the way" });
  const cache = new Cache(machine.start().environment);
  expect([cache.remember("kind", "key", 1), cache.recall("kind", "key")]).toEqual([false, undefined]);
  expect(cache.writeFault).toContain("cannot write to the cache");
});
