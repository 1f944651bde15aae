import { expect, test } from "vitest";
import { isFresh, refreshInterval } from "../../../src/base/net/refresh.ts";

const intervalFor = (text?: string) => refreshInterval({ variables: { DENY_REFRESH_INTERVAL: text } } as never);

test("the interval is 15 minutes unless it is set", () => {
  expect([undefined, "", "0", "90", "2m", "1h", "1d"].map(intervalFor)).toEqual([
    900_000, 900_000, 0, 90_000, 120_000, 3_600_000, 86_400_000,
  ]);
  expect(() => intervalFor("soon")).toThrow("not a duration");
});

test("only a recent time is fresh, and none from the future", () => {
  const hour = 3_600_000;
  expect([-2 * hour, -1000, 2 * hour].map((offset) => isFresh(Date.now() + offset, hour))).toEqual([
    false,
    true,
    false,
  ]);
  expect([isFresh(undefined, hour), isFresh(Date.now() + 500, 0)]).toEqual([false, false]);
});
