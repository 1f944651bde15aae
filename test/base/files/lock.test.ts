import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { expect, test } from "vitest";
import { withLock } from "../../../src/base/files/lock.ts";
import { scratch, writeFiles } from "../../support/scratch.ts";

test("one holder at a time, also after one that fails", async () => {
  const path = join(scratch(), "lock");
  const events: string[] = [];
  const hold = async () => {
    events.push("in");
    await setImmediate();
    events.push("out");
    throw new Error("failed");
  };
  await Promise.allSettled(Array.from({ length: 6 }, () => withLock(path, hold)));
  expect(events.join(" ")).toBe(Array(6).fill("in out").join(" "));
  expect(existsSync(path)).toBe(false);
});

test("the claims of a dead process and of a long-silent machine are cleared", async () => {
  const path = join(scratch(), "lock");
  const [machine] = (await withLock(path, async () => readdirSync(path)[0])).split("+");
  const { pid } = spawnSync(process.execPath, ["--version"]);
  writeFiles(path, { [`${machine}+${pid}+a`]: "", "elsewhere+1+b": "" });
  utimesSync(join(path, "elsewhere+1+b"), 1, 1);
  expect(await withLock(path, async () => readdirSync(path))).toHaveLength(1);
});

test("a lock that cannot be made is a failure", async () => {
  await expect(withLock(join(scratch({ file: "" }), "file", "lock"), async () => {})).rejects.toThrow("cannot create");
});

test("what else lies in the lock's directory stays", async () => {
  const path = scratch({ "notes.txt": "mine", "work/file": "" });
  await withLock(path, async () => {});
  expect(readdirSync(path).sort()).toEqual(["notes.txt", "work"]);
});
