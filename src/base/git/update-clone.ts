import fs, { existsSync, lstatSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { addRemote, checkout, init, readObject, resolveRef, setConfig, writeObject, writeRef } from "isomorphic-git";
import { digestFiles } from "../cache/file-digests.ts";
import { Failure, systemReasonOf, unlessThrown } from "../failure.ts";
import { removeQuietly, writeAtomically } from "../files/atomic-write.ts";
import { move } from "../files/in-use.ts";
import { withLock } from "../files/lock.ts";
import { displayUrl, withoutCredentials } from "../net/address.ts";
import {
  type BranchClone,
  digestsPath,
  isOurs,
  lastFetchedAt,
  recordFetch,
  recordReferenceCount,
  siblingOf,
  WorkInTheWay,
} from "./clone-state.ts";
import { assertNothingInTheWay, assertUnedited, fastForward, type Head, Obstacle } from "./foreign-clone.ts";
import { ObjectDatabase } from "./objects.ts";
import { openRemote } from "./open-remote.ts";
import type { GitContext, Remote } from "./remote.ts";
import { referenceOf } from "./remote-tip.ts";
import { trackedFiles } from "./tracked-files.ts";
import { type GitTree, openTree } from "./tree.ts";
import { filesOf, installClone, isCheckedOut } from "./work-tree.ts";

/**
 * `fetchedBefore` is the clone's fetch time when the caller found it too old. `unchangedTip` is the commit of the
 * last fetch, if the remote has just been seen to be still there.
 */
export async function updateClone(
  context: GitContext,
  clone: BranchClone,
  fetchedBefore: number | undefined,
  unchangedTip?: string,
): Promise<void> {
  const remote = openRemote(context, clone.url, clone.useProgram);
  const task = context.environment.startTask(`Fetching ${displayUrl(clone.url)}`);
  try {
    await withLock(siblingOf(clone.directory, "lock"), async () => {
      const fetched = lastFetchedAt(clone.directory);
      const anotherRunDidIt = clone.maxAge > 0 && fetched !== undefined && fetched !== fetchedBefore;
      if (!anotherRunDidIt) await update(context, remote, clone, unchangedTip);
    });
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw new Failure(`cannot update ${clone.directory} from ${displayUrl(clone.url)}: ${systemReasonOf(error)}`, {
      remedy: "check the directory's permissions and the free space on its disk, then run again",
      cause: error,
    });
  } finally {
    task.finish();
  }
}

/** A directory that may hold someone's work is never replaced: it is refused, or moved aside if the place is ours. */
async function update({ environment }: GitContext, remote: Remote, clone: BranchClone, tip?: string): Promise<void> {
  const { directory } = clone;
  const isAtTip = tip !== undefined && (await treeAtHead(directory))?.commit === tip;
  const reference = referenceOf(clone);
  const head = isAtTip ? { reference, tip, references: new Map([[reference, tip]]) } : await findHead(remote, clone);
  const isUserChosen = clone.isUserChosen || lstatSync(directory, { throwIfNoEntry: false })?.isSymbolicLink();
  try {
    await moveTo(remote, { ...clone, isUserChosen }, head);
  } catch (error) {
    if (!(error instanceof Obstacle)) throw error;
    if (isUserChosen) {
      throw new WorkInTheWay(`${directory} ${error.message}, so fetching into it could lose your work`, {
        remedy: "use it as it is, without fetching, or name an empty directory",
      });
    }
    const kept = siblingOf(directory, `kept-${Date.now()}`);
    await replace(remote, clone, head, undefined, () => move(directory, kept));
    environment.log("warn", `${directory} ${error.message}, so it was moved to ${kept} and cloned afresh`);
  }
  recordFetch(clone, head.tip);
  recordReferenceCount(directory, head.references.size);
}

async function findHead(remote: Remote, { url, branch }: BranchClone): Promise<Head> {
  const references = await remote.references();
  // The default branch of a bare repository may be one that nobody has pushed.
  for (const reference of branch === undefined ? ["HEAD", "refs/heads/main"] : [`refs/heads/${branch}`]) {
    const tip = references.get(reference);
    if (tip !== undefined) return { reference, tip, references };
  }
  const missing = branch === undefined ? "default branch" : `branch ${branch}`;
  throw new Failure(`${displayUrl(url)} has no ${missing}`, { remedy: "check the address" });
}

async function moveTo(remote: Remote, clone: BranchClone, head: Head): Promise<void> {
  const { directory, isUserChosen } = clone;
  if (!existsSync(directory) || readdirSync(directory).length === 0) return replace(remote, clone, head, undefined);
  const current = await treeAtHead(directory);
  const isWhole = current?.commit === head.tip && isCheckedOut(directory, current) && hasIndex(directory);
  if (isOurs(directory)) {
    if (current && isWhole) return writeDigests(directory, current);
    if (!isUserChosen) return replace(remote, clone, head, current);
  }
  if (!current || !hasIndex(directory)) throw new Obstacle("is not a git clone that can be updated");
  if (isOurs(directory)) {
    assertUnedited(directory, current, true);
    return replace(remote, clone, head, current, (next) => assertNothingInTheWay(directory, current, next));
  }
  if (current.commit !== head.tip) return fastForward(remote, clone, head, current);
  // With nothing to fetch, the edits in a user's own clone are in nobody's way.
  if (!isWhole && !isUserChosen) assertUnedited(directory, current, false);
}

function hasIndex(directory: string): boolean {
  return unlessThrown(() => trackedFiles(directory)) !== undefined;
}

/** `prepare` runs once the new clone is complete, before the directory is touched. */
async function replace(
  remote: Remote,
  clone: BranchClone,
  head: Head,
  current: GitTree | undefined,
  prepare?: (next: GitTree) => void,
): Promise<void> {
  const staging = siblingOf(clone.directory, "staging");
  try {
    const tree = await cloneAfresh(remote, clone, head, staging);
    writeDigests(staging, tree);
    prepare?.(tree);
    installClone(staging, tree, clone.directory, current);
  } finally {
    removeQuietly(staging);
  }
}

function writeDigests(directory: string, tree: GitTree): void {
  writeAtomically(digestsPath(directory), digestFiles(directory, filesOf(tree)));
}

/** Returns undefined for a missing or damaged clone. */
async function treeAtHead(directory: string): Promise<GitTree | undefined> {
  const gitdir = join(directory, ".git");
  try {
    return await openTree(new ObjectDatabase(gitdir), await resolveRef({ fs, gitdir, ref: "HEAD" }));
  } catch {
    return undefined;
  }
}

async function cloneAfresh(
  remote: Remote,
  { url, branch = "main" }: BranchClone,
  { reference, tip }: Head,
  dir: string,
): Promise<GitTree> {
  const gitdir = join(dir, ".git");
  rmSync(dir, { recursive: true, force: true });
  await init({ fs, dir, defaultBranch: branch });
  await addRemote({ fs, dir, remote: "origin", url: withoutCredentials(url) });
  await setConfig({ fs, dir, path: "core.autocrlf", value: false });
  await remote.fetchOne(gitdir, reference);
  const objects = new ObjectDatabase(gitdir);
  // The branch may have moved on since it was listed.
  if (!(await objects.commit(tip))) await remote.fetchOne(gitdir, tip);
  const tree = await openTree(objects, tip);
  for (const ref of [`refs/heads/${branch}`, `refs/remotes/origin/${branch}`]) {
    await writeRef({ fs, dir, ref, value: tip, force: true });
  }
  // The commit is unpacked as well, so that `quickHeadCommit` can read it without the git library.
  const { object } = await readObject({ fs, gitdir, oid: tip, format: "content" });
  await writeObject({ fs, gitdir, type: "commit", object, format: "content" });
  await checkout({ fs, dir, ref: branch, force: true });
  if (!isCheckedOut(dir, tree)) throw new Error("not all files could be written");
  // Its time vouches for the files, so it is written when they are all in place.
  rmSync(join(gitdir, "FETCH_HEAD"), { force: true });
  return tree;
}
