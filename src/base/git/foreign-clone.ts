import fs, { existsSync, lstatSync, rmSync } from "node:fs";
import { join } from "node:path";
import { checkout, currentBranch, getConfig, isDescendent, listBranches, resolveRef, writeRef } from "isomorphic-git";
import { readTextFileIfPresent } from "../files/read.ts";
import { displayUrl } from "../net/address.ts";
import { type BranchClone, isSameRepository } from "./clone-state.ts";
import { ObjectDatabase, unlessNotFound } from "./objects.ts";
import type { Remote } from "./remote.ts";
import { changeOf, trackedFiles } from "./tracked-files.ts";
import { type GitTree, openTree } from "./tree.ts";
import { filesOf } from "./work-tree.ts";

export interface Head {
  readonly reference: string;
  readonly tip: string;
  readonly references: ReadonlyMap<string, string>;
}

/** Says why a directory cannot be updated without loss, in words that follow its name. */
export class Obstacle extends Error {}

/**
 * Moves a clone that the user or another tool made forward in place, as `git pull --ff-only` would. Its history,
 * settings, other branches and untracked files stay.
 */
export async function fastForward(remote: Remote, clone: BranchClone, head: Head, current: GitTree): Promise<void> {
  const { directory: dir } = clone;
  const gitdir = join(dir, ".git");
  const origin: unknown = await getConfig({ fs, gitdir, path: "remote.origin.url" });
  if (typeof origin !== "string") throw new Obstacle("is a repository with no origin");
  if (!isSameRepository(origin, clone.url)) throw new Obstacle(`is a clone of ${displayUrl(origin)}`);
  assertUnedited(dir, current, false);
  const branch = await currentBranch({ fs, gitdir });
  const branchTip = branch && head.references.get(`refs/heads/${branch}`);
  if (branchTip && branchTip !== head.tip) throw new Obstacle(`is on the branch ${branch}`);
  const isPublished = await wasFetched(gitdir, current.commit);
  const isShallow = existsSync(join(gitdir, "shallow"));
  try {
    await (isShallow ? remote.fetchOne(gitdir, head.reference) : remote.fetchHistory(gitdir, head.reference));
    const tree = await openTree(new ObjectDatabase(gitdir), head.tip);
    const isBehind = (): Promise<boolean> => isDescendent({ fs, gitdir, oid: head.tip, ancestor: current.commit });
    if (!isPublished && !(await isBehind())) throw new Obstacle("has commits of its own");
    assertNothingInTheWay(dir, current, tree);
    await checkout({ fs, dir, ref: head.tip, noUpdateHead: true, force: true });
    const refs = branch ? [`refs/heads/${branch}`, ...(branchTip ? [`refs/remotes/origin/${branch}`] : [])] : ["HEAD"];
    for (const ref of refs) await writeRef({ fs, gitdir, ref, value: head.tip, force: true });
  } finally {
    // The git program writes this as it fetches, but it must vouch for the files too.
    rmSync(join(gitdir, "FETCH_HEAD"), { force: true });
  }
}

/** Tells whether the commit is one that an earlier fetch brought as a tip, so that the remote has had it. */
async function wasFetched(gitdir: string, commit: string): Promise<boolean> {
  if (readTextFileIfPresent(join(gitdir, "FETCH_HEAD"))?.text.includes(commit)) return true;
  for (const name of await listBranches({ fs, gitdir, remote: "origin" })) {
    if ((await unlessNotFound(resolveRef({ fs, gitdir, ref: `refs/remotes/origin/${name}` }))) === commit) return true;
  }
  return false;
}

/** Throws for a change that is staged or in the work tree. */
export function assertUnedited(directory: string, current: GitTree, restoresMissing: boolean): void {
  const files = trackedFiles(directory) ?? [];
  const edited = files.find((file) => {
    const change = changeOf(directory, file);
    const isStaged = current.entries.get(file.path)?.id !== file.id();
    return isStaged || change === "changed" || (change === "missing" && !restoresMissing);
  });
  if (edited) throw new Obstacle(`has an uncommitted change to ${edited.path}`);
  if (files.length !== filesOf(current).length) throw new Obstacle("has uncommitted changes");
}

/** Throws if a file of the next commit would take the place of something that git does not track. */
export function assertNothingInTheWay(directory: string, current: GitTree, next: GitTree): void {
  const statOf = (path: string): fs.Stats | undefined => lstatSync(join(directory, path), { throwIfNoEntry: false });
  for (const path of filesOf(next).filter((each) => !current.entries.has(each))) {
    const folders = [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
    const taken = folders.find((folder) => statOf(folder)?.isDirectory() === false) ?? (statOf(path) && path);
    if (taken && !current.entries.has(taken)) throw new Obstacle(`has ${taken}, which the update would overwrite`);
  }
}
