import { expect, it } from "vitest";
import { tryParseDuration } from "../../../src/policy/config/values.ts";

it.each([
  ["P90D", 90],
  ["P2W", 14],
  ["P1Y1M", 395.43],
  ["PT36H", 1.5],
  ["P.5DT720M", 1],
  ["P1DT86400S1W", 9],
])("%s lasts %d days", (text, days) => {
  expect(Number(tryParseDuration(text)?.milliseconds) / 86_400_000).toBeCloseTo(days);
});

it.each(["", "P", "PT", "90D", "P1", "P1H", "P1D1Y", "P1,5D", "P-1D", "p1d"])("%j is no duration", (text) => {
  expect(tryParseDuration(text)).toBeUndefined();
});
