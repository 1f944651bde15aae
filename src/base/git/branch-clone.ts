import { existsSync } from "node:fs";
import { unlessThrown } from "../failure.ts";
import { lazy } from "../lazy.ts";
import { isFresh } from "../net/refresh.ts";
import {
  type BranchClone,
  isOurs,
  lastFetchedAt,
  looksWhole,
  recordedTip,
  recordFetch,
  siblingOf,
} from "./clone-state.ts";
import type { GitContext } from "./remote.ts";

/**
 * Makes `directory` a shallow clone of the branch's tip, which the git program can also work with. Whenever this is
 * killed, and whoever reads meanwhile, each file is whole and none that both revisions have is ever absent.
 */
export async function syncBranch(context: GitContext, clone: BranchClone): Promise<void> {
  const before = lastFetchedAt(clone.directory);
  if (isFresh(before, clone.maxAge) && looksWhole(clone.directory)) return;
  const known = context.network.offline ? undefined : recordedTip(clone.directory);
  const isUnchanged = known !== undefined && known === (await (await lazy.remoteTip()).remoteTip(context, clone));
  // A fetch that is forced also mends, so it compares every file with the commit.
  if (isUnchanged && clone.maxAge > 0 && isOurs(clone.directory) && looksWhole(clone.directory)) {
    // If the time cannot be noted, the next run asks again.
    return unlessThrown(() => recordFetch(clone, known));
  }
  const { updateClone } = await lazy.updateClone();
  await updateClone(context, clone, before, isUnchanged ? known : undefined);
}

/** Waits while another run updates the clone, whose files are meanwhile those of two commits. */
export async function awaitUpdate(directory: string): Promise<void> {
  const lock = siblingOf(directory, "lock");
  if (existsSync(lock)) await (await lazy.lock()).withLock(lock, async () => undefined);
}
