import { DAY } from "../calendar.ts";
import type { Environment } from "../environment.ts";
import { lazy } from "../lazy.ts";
import { isFresh } from "../net/refresh.ts";
import { BUILD_ID, type Cache } from "./cache.ts";
import { cacheLimit } from "./limit.ts";

/** The file holds the build, the time of the last count, and the bytes counted then plus those written since. */
const USAGE = "deny-usage";
/** The estimate misses compiled code, and a write that races with another. */
const RECOUNT_AFTER_MS = 7 * DAY;

/** Keeps the cache within its limit. A run that has written nothing does nothing, and most others only add to a sum. */
export async function keepWithinLimit(environment: Environment, cache: Cache): Promise<void> {
  const { bytes, isFirst } = cache.takeGrowth();
  if (bytes === 0 || cache.directory === undefined) return;
  const stored = isFirst ? `${BUILD_ID} ${Date.now()} 0` : (cache.readRaw(USAGE)?.toString() ?? "");
  const [build, countedAt, counted] = stored.split(" ");
  const limit = cacheLimit(environment);
  const estimate = Number(counted) + bytes;
  if (build === BUILD_ID && estimate <= limit && isFresh(Number(countedAt), RECOUNT_AFTER_MS)) {
    cache.writeRaw(USAGE, `${BUILD_ID} ${countedAt} ${estimate}`);
  } else {
    const { CacheContents } = await lazy.cacheContents();
    // `deny vet --current-time` can put the start of the run in the future.
    const since = Math.min(environment.now.getTime(), Date.now());
    const total = new CacheContents(cache, cache.directory).trim(limit, since, build !== BUILD_ID);
    cache.writeRaw(USAGE, `${BUILD_ID} ${Date.now()} ${total}`);
  }
  cache.takeGrowth();
}
