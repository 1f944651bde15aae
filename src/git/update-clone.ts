import { createHash } from "node:crypto";
import fs, { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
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
import { Failure } from "../failure.ts";
import { removeQuietly, writeAtomically } from "../files/atomic-write.ts";
import { withLock } from "../files/lock.ts";
import { statIfPresent } from "../files/stamp.ts";
import { systemReasonOf } from "../files/system-error.ts";
import { readTextFileIfPresent } from "../files/text-file.ts";
import { displayUrl, withoutCredentials } from "../net/address.ts";
import { type BranchClone, lastFetchedAt } from "./branch-clone.ts";
import { ObjectDatabase, unlessNotFound } from "./objects.ts";
import { openRemote } from "./open-remote.ts";
import type { GitContext, Remote } from "./remote.ts";
import { type GitTree, openTree, type TreeEntry } from "./tree.ts";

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
  if (current?.commit !== tip || !isCheckedOut(directory, current)) {
    if (clone.isUserChosen) await assertReplaceable(directory, current);
    const staging = sibling(clone, "staging");
    try {
      install(staging, await cloneAfresh(remote, clone, reference, tip, staging), directory, current);
    } finally {
      removeQuietly(staging);
    }
  }
  const description = `branch '${branch ?? "HEAD"}' of ${withoutCredentials(url)}`;
  writeAtomically(join(directory, ".git", "FETCH_HEAD"), `${tip}\t\t${description}\n`);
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

function isCheckedOut(directory: string, tree: GitTree): boolean {
  return filesOf(tree).every(({ path, id, kind }) => kind === "link" || blobId(join(directory, path)) === id);
}

function filesOf(tree: GitTree): TreeEntry[] {
  return [...tree.entries.values()].filter(({ kind }) => kind !== "submodule");
}

function blobId(path: string): string | undefined {
  try {
    const content = readFileSync(path);
    return createHash("sha1").update(`blob ${content.length}\0`).update(content).digest("hex");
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
  reference: string,
  tip: string,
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

/** Moves the files over one by one, so that a reader never meets a directory with some missing. */
function install(staging: string, tree: GitTree, directory: string, previous: GitTree | undefined): void {
  if (!existsSync(directory)) {
    renameSync(staging, directory);
    return;
  }
  for (const { path } of filesOf(tree)) moveOver(join(staging, path), join(directory, path));
  const known = previous ? filesOf(previous).map(({ path }) => path) : filesOnDisk(directory);
  for (const path of known) {
    const target = join(directory, path);
    if (!tree.entries.has(path) && !existsSync(join(staging, path))) removeQuietly(target);
  }
  if (existsSync(join(directory, ".git"))) renameSync(join(directory, ".git"), join(staging, ".git-before"));
  renameSync(join(staging, ".git"), join(directory, ".git"));
}

function moveOver(from: string, to: string): void {
  try {
    mkdirSync(dirname(to), { recursive: true });
    renameSync(from, to);
  } catch {
    // A file became a directory, or the reverse.
    if (statIfPresent(dirname(to))?.isFile()) rmSync(dirname(to));
    mkdirSync(dirname(to), { recursive: true });
    rmSync(to, { recursive: true, force: true });
    renameSync(from, to);
  }
}

function filesOnDisk(directory: string, prefix = ""): string[] {
  return readdirSync(join(directory, prefix), { withFileTypes: true })
    .filter(({ name }) => name !== ".git")
    .flatMap((entry) =>
      entry.isDirectory() ? filesOnDisk(directory, `${prefix}${entry.name}/`) : prefix + entry.name,
    );
}
