import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { CATALOGUE } from "../src/checks/catalogue.ts";

test("the built command raised every code of the catalogue in some test", () => {
  const raised = new Set(readFileSync(process.env.RAISED_CODES, "utf8").split("\n"));
  expect(CATALOGUE.map(({ name }) => name).filter((name) => !raised.has(name))).toEqual([]);
});
