import type { Environment } from "../environment.ts";
import { Failure } from "../failure.ts";

const DEFAULT_LIMIT = 1024 ** 3;
const UNITS = ["", "k", "m", "g", "t"];

/** Tells how many bytes the cache may hold, apart from what is kept for offline use. */
export function cacheLimit({ variables }: Environment): number {
  const text = variables.DENY_CACHE_LIMIT?.trim();
  if (!text) return DEFAULT_LIMIT;
  const [, amount, unit = ""] = /^(\d+(?:\.\d+)?) *(?:([kmgt])i?)?b?$/.exec(text.toLowerCase()) ?? [];
  if (amount === undefined) {
    throw new Failure(`DENY_CACHE_LIMIT is '${text}', which is not a size`, {
      remedy: "write a number with a unit, such as 500M or 2G",
    });
  }
  return Math.round(Number(amount) * 1024 ** UNITS.indexOf(unit));
}
