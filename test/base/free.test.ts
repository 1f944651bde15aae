import { markAsUntransferable } from "node:worker_threads";
import { expect, test } from "vitest";
import { free } from "../../src/base/free.ts";

test("a large buffer is emptied, and one that may share Node's pool is left alone", () => {
  const [large, small, neighbour] = [Buffer.alloc(1 << 20), Buffer.from("small"), Buffer.from("neighbour")];
  for (const buffer of [large, large, small]) free(buffer);
  expect([large.length, `${small}`, `${neighbour}`]).toEqual([0, "small", "neighbour"]);
});

test("a pool that is larger than `Buffer.poolSize` is left alone too", () => {
  const pool = Buffer.alloc(1 << 20, "x");
  markAsUntransferable(pool.buffer);
  free(pool.subarray(0, 5));
  expect(pool.toString("latin1", 5, 8)).toBe("xxx");
});
