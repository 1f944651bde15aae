import { isFresh } from "../net/refresh.ts";
import { type BranchClone, lastFetchedAt, looksWhole } from "./clone-state.ts";
import type { GitContext } from "./remote.ts";

export { lastFetchedAt };

/**
 * Makes `directory` a shallow clone of the branch's tip, which the git program can also work with. Whenever this is
 * killed, and whoever reads meanwhile, each file is whole and none that both revisions have is ever absent.
 */
export async function syncBranch(context: GitContext, clone: BranchClone): Promise<void> {
  const before = lastFetchedAt(clone.directory);
  if (isFresh(before, clone.maxAge) && looksWhole(clone.directory)) return;
  const { updateClone } = await import("./update-clone.ts");
  await updateClone(context, clone, before);
}
