import type { Environment } from "../../base/environment.ts";
import type { Failure } from "../../base/failure.ts";
import { syncBranch } from "../../base/git/branch-clone.ts";
import { type BranchClone, looksWhole, WorkInTheWay } from "../../base/git/clone-state.ts";
import type { GitContext } from "../../base/git/remote.ts";
import { displayUrl } from "../../base/net/address.ts";
import { refreshOrFallBack } from "../../base/net/fallback.ts";
import { refreshInterval } from "../../base/net/refresh.ts";
import { type Feed, feedFetchedAt, syncFeed } from "./osv/feed.ts";
import { updatedAt } from "./rustsec/location.ts";

/** A database is fetched once it is `maxAge` milliseconds old. If that fails at a desk, it serves up to the limit. */
export interface Renewal {
  readonly maxAge: number;
  readonly stalenessLimit: number;
}

export const FORCED: Renewal = { maxAge: 0, stalenessLimit: 0 };

export function renewalOf(environment: Environment, isForced: boolean, stalenessLimit: number): Renewal {
  return isForced ? FORCED : { maxAge: refreshInterval(environment), stalenessLimit };
}

export function syncRustSec(
  context: GitContext,
  clone: Omit<BranchClone, "maxAge">,
  { maxAge, stalenessLimit }: Renewal,
): Promise<void> {
  const copy = {
    name: `the advisory database ${displayUrl(clone.url)}`,
    fetchedAt: updatedAt(clone.directory),
    stalenessLimit,
    survives: (failure: Failure): boolean => !(failure instanceof WorkInTheWay) && looksWhole(clone.directory),
  };
  return refreshOrFallBack(context, copy, (surroundings) => syncBranch(surroundings, { ...clone, maxAge }));
}

export function syncOsv(context: GitContext, feed: Feed, { maxAge, stalenessLimit }: Renewal): Promise<void> {
  const copy = { name: `the OSV feed ${displayUrl(feed.url)}`, fetchedAt: feedFetchedAt(feed), stalenessLimit };
  return refreshOrFallBack(context, copy, ({ network }) => syncFeed(network, feed, maxAge));
}
