import { join } from "node:path";
import { probeTextFile, statIfPresent } from "../../../base/files/read.ts";

/** This is Cargo's clone of a git index. The `.cache` folder beside it only repeats what the clone once said. */
export interface ClonedIndex {
  readonly gitdir: string;
  readonly commit: string;
  readonly fetchedAt: number;
  /** Lets isomorphic-git read each pack once. */
  readonly cache: object;
}

const HEAD = "refs/remotes/origin/HEAD";

/** Finds the clone that was fetched last among those in Cargo's folders for one index. */
export function newestClone(folders: readonly string[]): ClonedIndex | undefined {
  return folders
    .flatMap((folder) => cloneAt(join(folder, ".git")) ?? [])
    .sort((a, b) => b.fetchedAt - a.fetchedAt)
    .at(0);
}

function cloneAt(gitdir: string): ClonedIndex | undefined {
  for (const [file, pattern] of [
    [HEAD, /^([0-9a-f]{40})\s*$/],
    ["packed-refs", new RegExp(`^([0-9a-f]{40}) ${HEAD}$`, "m")],
  ] as const) {
    const path = join(gitdir, file);
    const stats = statIfPresent(path);
    const commit = stats && pattern.exec(probeTextFile(path)?.text ?? "")?.[1];
    if (stats && commit) return { gitdir, commit, fetchedAt: stats.mtimeMs, cache: {} };
  }
  return undefined;
}
