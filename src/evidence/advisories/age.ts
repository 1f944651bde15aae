import { changedAt, lastFetchedAt } from "../../base/git/clone-state.ts";

/** When a database was last brought up to date, in epoch milliseconds; undefined if it is no git clone. */
export function updatedAt(directory: string): number | undefined {
  // A clone that git has just made has no FETCH_HEAD yet.
  return lastFetchedAt(directory) ?? changedAt(directory, "HEAD");
}
