import { isAbsolute, join, resolve } from "node:path";
import type { Environment } from "../environment.ts";

/** Each version has a folder of its own. What `deny fetch` stored in this one must keep serving later releases. */
const FORMAT = "v1";

type CacheEnvironment = Pick<Environment, "platform" | "home" | "cwd" | "variables">;

/** Returns undefined if the cache is switched off. */
export function cacheDirectory(environment: CacheEnvironment): string | undefined {
  const { DENY_NO_CACHE, DENY_CACHE_DIR } = environment.variables;
  if (DENY_NO_CACHE && !/^(?:0|false)$/i.test(DENY_NO_CACHE)) return undefined;
  return join(DENY_CACHE_DIR ? resolve(environment.cwd, DENY_CACHE_DIR) : platformDirectory(environment), FORMAT);
}

function platformDirectory({ platform, home, variables }: CacheEnvironment): string {
  if (platform === "win32") return join(variables.LOCALAPPDATA || join(home, "AppData", "Local"), "deny", "cache");
  if (platform === "darwin") return join(home, "Library", "Caches", "deny");
  const base = variables.XDG_CACHE_HOME;
  return join(base && isAbsolute(base) ? base : join(home, ".cache"), "deny");
}
