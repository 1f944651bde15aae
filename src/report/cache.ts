import { formatSize } from "../base/files/limits.ts";
import { safeLine } from "./terminal/safe-text.ts";

/** All sizes are in bytes. */
export interface CacheUsage {
  readonly directory: string;
  /** The limit is on `downloads` and `computed` together. */
  readonly limit: number;
  /** `deny fetch` stored this, or may have. */
  readonly kept: number;
  readonly downloads: number;
  readonly computed: number;
  /** This much has just been cleared. */
  readonly removed?: number;
}

export function cacheUsageText({ directory, limit, kept, downloads, computed, removed }: CacheUsage): string {
  const row = (bytes: number, meaning: string): string => `${formatSize(bytes).padStart(12)}  ${meaning}\n`;
  return [
    `${safeLine(directory)}\n`,
    removed === undefined ? "" : row(removed, "removed"),
    row(computed, "facts and compiled code"),
    row(downloads, "downloads"),
    row(limit, "the limit on these two (DENY_CACHE_LIMIT)"),
    row(kept, "kept for offline use, until `deny cache clear --all`"),
  ].join("");
}
