import { expect, test } from "vitest";
import { free } from "../../src/base/free.ts";

test("a large buffer is emptied, and one that may share Node's pool is left alone", () => {
  const [large, small, neighbour] = [Buffer.alloc(1 << 20), Buffer.from("small"), Buffer.from("neighbour")];
  for (const buffer of [large, large, small]) free(buffer);
  expect([large.length, `${small}`, `${neighbour}`]).toEqual([0, "small", "neighbour"]);
});
