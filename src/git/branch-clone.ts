import { join } from "node:path";
import { matchesInventory } from "../files/inventory.ts";
import { statIfPresent } from "../files/stamp.ts";
import { readTextFileIfPresent } from "../files/text-file.ts";
import { isFresh } from "../net/refresh.ts";
import type { GitContext } from "./remote.ts";

export interface BranchClone {
  readonly directory: string;
  readonly url: string;
  /** The remote's default branch if absent. */
  readonly branch?: string | undefined;
  /** Milliseconds for which the last fetch will do: see `refreshInterval`. 0 always fetches. */
  readonly maxAge: number;
  /** Fetch with the git program even over HTTP. */
  readonly useProgram?: boolean | undefined;
  /** Set if the user named the directory, which may then hold work of theirs: it is refused, not replaced. */
  readonly isUserChosen?: boolean | undefined;
}

/** When the clone was last brought up to date, by us or by git, in epoch milliseconds. */
export function lastFetchedAt(directory: string): number | undefined {
  return statIfPresent(join(directory, ".git", "FETCH_HEAD"))?.mtimeMs;
}

export function inventoryPath(directory: string): string {
  return join(directory, ".git", "deny-inventory");
}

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

/** A clone that another tool made has no inventory, and is taken on trust. */
function looksWhole(directory: string): boolean {
  const inventory = readTextFileIfPresent(inventoryPath(directory));
  return inventory === undefined || matchesInventory(directory, inventory.text);
}
