import { statSync } from "node:fs";
import { join } from "node:path";
import { lastFetchedAt } from "../../base/git/branch-clone.ts";

/** When a database was last brought up to date, in epoch milliseconds; undefined if it is no git clone. */
export function updatedAt(directory: string): number | undefined {
  // A clone that git has just made has no FETCH_HEAD yet.
  return lastFetchedAt(directory) ?? statSync(join(directory, ".git", "HEAD"), { throwIfNoEntry: false })?.mtimeMs;
}
