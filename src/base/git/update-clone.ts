import fs, { existsSync, readdirSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import {
  addRemote,
  checkout,
  init,
  listBranches,
  readObject,
  resolveRef,
  setConfig,
  writeObject,
  writeRef,
} from "isomorphic-git";
import { takeInventory } from "../cache/inventory.ts";
import { Failure } from "../failure.ts";
import { removeQuietly, writeAtomically } from "../files/atomic-write.ts";
import { withLock } from "../files/lock.ts";
import { systemReasonOf } from "../files/system-error.ts";
import { readTextFileIfPresent } from "../files/text-file.ts";
import { displayUrl, withoutCredentials } from "../net/address.ts";
import { type BranchClone, inventoryPath, lastFetchedAt } from "./clone-state.ts";
import { ObjectDatabase, unlessNotFound } from "./objects.ts";
import { openRemote } from "./open-remote.ts";
import type { GitContext, Remote } from "./remote.ts";
import { type GitTree, openTree } from "./tree.ts";
import { filesOf, installClone, isCheckedOut } from "./work-tree.ts";

interface Head {
  readonly reference: string;
  readonly tip: string;
}

/** `fetchedBefore` is the clone's fetch time when the caller found it too old. */
export async function updateClone(
  context: GitContext,
  clone: BranchClone,
  fetchedBefore: number | undefined,
): Promise<void> {
  const remote = openRemote(context, clone.url, clone.useProgram);
  const task = context.environment.startTask(`Fetching ${displayUrl(clone.url)}`);
  try {
    await withLock(sibling(clone, "lock"), async () => {
      const fetched = lastFetchedAt(clone.directory);
      const anotherRunDidIt = clone.maxAge > 0 && fetched !== undefined && fetched !== fetchedBefore;
      if (!anotherRunDidIt) await update(remote, clone);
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

function sibling({ directory }: BranchClone, purpose: string): string {
  return join(dirname(directory), `.${basename(directory)}.deny-${purpose}`);
}

async function update(remote: Remote, clone: BranchClone): Promise<void> {
  const { directory, url, branch } = clone;
  const reference = branch === undefined ? "HEAD" : `refs/heads/${branch}`;
  const tip = (await remote.references()).get(reference);
  if (tip === undefined) {
    throw new Failure(`${displayUrl(url)} has no branch ${branch ?? "at all"}`, { remedy: "check the address" });
  }
  const current = await treeAtHead(directory);
  const isCurrent = current?.commit === tip && isCheckedOut(directory, current);
  const tree = isCurrent ? current : await replace(remote, clone, { reference, tip }, current);
  const description = `branch '${branch ?? "HEAD"}' of ${withoutCredentials(url)}`;
  writeAtomically(inventoryPath(directory), takeInventory(directory, filesOf(tree)));
  writeAtomically(join(directory, ".git", "FETCH_HEAD"), `${tip}\t\t${description}\n`);
}

async function replace(remote: Remote, clone: BranchClone, head: Head, current: GitTree | undefined): Promise<GitTree> {
  if (clone.isUserChosen) await assertReplaceable(clone.directory, current);
  const staging = sibling(clone, "staging");
  try {
    const tree = await cloneAfresh(remote, clone, head, staging);
    installClone(staging, tree, clone.directory, current);
    return tree;
  } finally {
    removeQuietly(staging);
  }
}

/** Undefined for a missing or damaged clone. */
async function treeAtHead(directory: string): Promise<GitTree | undefined> {
  const gitdir = join(directory, ".git");
  try {
    return await openTree(new ObjectDatabase(gitdir), await resolveRef({ fs, gitdir, ref: "HEAD" }));
  } catch {
    return undefined;
  }
}

async function assertReplaceable(directory: string, current: GitTree | undefined): Promise<void> {
  if (!existsSync(directory) || readdirSync(directory).length === 0) return;
  if (current && !(await hasLocalCommits(join(directory, ".git")))) return;
  const what = current ? "has commits of its own" : "is not a git clone";
  throw new Failure(`${directory} ${what}, so fetching into it could lose your work`, {
    remedy: "use it as it is, without fetching, or name an empty directory",
  });
}

async function hasLocalCommits(gitdir: string): Promise<boolean> {
  const tips = (names: string[]): Promise<(string | undefined)[]> =>
    Promise.all(names.map((ref) => unlessNotFound(resolveRef({ fs, gitdir, ref }))));
  const tracked = await listBranches({ fs, gitdir, remote: "origin" });
  const fetched = readTextFileIfPresent(join(gitdir, "FETCH_HEAD"))?.text.match(/^[0-9a-f]{40}/gm) ?? [];
  const upstream = [...fetched, ...(await tips(tracked.map((name) => `refs/remotes/origin/${name}`)))];
  const local = await tips(["HEAD", ...(await listBranches({ fs, gitdir }))]);
  return existsSync(join(gitdir, "refs", "stash")) || local.some((tip) => !upstream.includes(tip));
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
  // Unpacked as well, for `headCommit` to read without the git library.
  const { object } = await readObject({ fs, gitdir, oid: tip, format: "content" });
  await writeObject({ fs, gitdir, type: "commit", object, format: "content" });
  await checkout({ fs, dir, ref: branch, force: true });
  if (!isCheckedOut(dir, tree)) throw new Error("not all files could be written");
  // Its time vouches for the files, so it is written when they are all in place.
  rmSync(join(gitdir, "FETCH_HEAD"), { force: true });
  return tree;
}
