import { join } from "node:path";
import { matchesInventory } from "../cache/inventory.ts";
import { statIfPresent } from "../files/stamp.ts";
import { readTextFileIfPresent } from "../files/text-file.ts";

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

/** A clone that another tool made has no inventory, and is taken on trust. */
export function looksWhole(directory: string): boolean {
  const inventory = readTextFileIfPresent(inventoryPath(directory));
  return inventory === undefined || matchesInventory(directory, inventory.text);
}
