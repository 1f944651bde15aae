import { Cache } from "../base/cache/cache.ts";
import { CacheContents } from "../base/cache/contents.ts";
import { totalOf } from "../base/cache/inventory.ts";
import { cacheLimit } from "../base/cache/limit.ts";
import type { Environment } from "../base/environment.ts";
import { Failure } from "../base/failure.ts";
import type { CacheUsage } from "../report/cache.ts";

export function cacheUsage(environment: Environment): CacheUsage {
  const { directory, contents } = openCache(environment);
  const { kept, spare, computed } = contents;
  return {
    directory,
    limit: cacheLimit(environment),
    kept: totalOf(kept),
    downloads: totalOf(spare),
    computed: totalOf(computed),
  };
}

/** What `deny fetch` stored goes only with `everything`. */
export function clearCache(environment: Environment, everything: boolean): CacheUsage {
  const { directory, kept, downloads, computed } = cacheUsage(environment);
  const [first, ...others] = openCache(environment).contents.clear(everything);
  if (first) {
    const more = others.length > 0 ? ` and ${others.length} more` : "";
    throw new Failure(`cannot remove ${first.name}${more} from ${directory}`, {
      remedy: "check the directory's permissions, and let any `deny fetch` finish first",
    });
  }
  const after = cacheUsage(environment);
  return { ...after, removed: kept + downloads + computed - (after.kept + after.downloads + after.computed) };
}

function openCache(environment: Environment): { directory: string; contents: CacheContents } {
  const cache = new Cache(environment);
  const { directory } = cache;
  if (directory === undefined) throw new Failure("the cache is switched off", { remedy: "unset DENY_NO_CACHE" });
  return { directory, contents: new CacheContents(cache, directory) };
}
