import fs, { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { resolveRef } from "isomorphic-git";
import type { Environment } from "../environment.ts";
import { Failure, systemReasonOf } from "../failure.ts";
import { ancestors, isSafeRelativePath } from "../files/paths.ts";
import { readTextFileIfPresent } from "../files/read.ts";
import { GitMemory } from "./git-memory.ts";
import { type Commit, ObjectDatabase, unlessNotFound } from "./objects.ts";
import { runGit } from "./program.ts";
import { gitDirectoryOf } from "./tracked-files.ts";
import { type GitTree, openTree, readCommitted, stagedTree, treeOf } from "./tree.ts";

/** A repository on disk is only ever read. */
export interface LocalRepository {
  /** This is the top of its work tree. */
  readonly root: string;
  readonly isShallow: boolean;
  /** Returns undefined if there is no such revision, or it lies beyond the history of a shallow clone. */
  resolve(revision: string): Promise<Commit | undefined>;
  tree(commit: string): Promise<GitTree>;
  /** Reads one file of a commit, through links. */
  read(commit: string, path: string): Promise<Buffer | undefined>;
  /** Lists what the next commit will hold. This needs the git program. */
  staged(): Promise<GitTree>;
}

interface GitDirectories {
  /** This directory holds `HEAD`; a linked work tree has its own. */
  readonly own: string;
  readonly common: string;
}

/** Finds the repository that `directory` lies in. */
export function findRepository(environment: Environment, directory: string): LocalRepository | undefined {
  const root = ancestors(directory).find((candidate) => existsSync(join(candidate, ".git")));
  if (root === undefined) return undefined;
  const directories = gitDirectories(root);
  const objects = new ObjectDatabase(directories.common);
  const memory = new GitMemory(environment, directories.common);
  const commits = { commit: (id: string): Promise<Commit | undefined> => memory.commit(id, () => objects.commit(id)) };
  const explained = <T>(work: Promise<T>): Promise<T> => work.catch((error) => Promise.reject(explain(error, root)));
  const explaining = (tree: GitTree): GitTree => ({ ...tree, read: (path: string) => explained(tree.read(path)) });
  const remembering = (tree: GitTree): GitTree => ({
    ...tree,
    async read(path: string): Promise<Buffer | undefined> {
      const entry = tree.entries.get(path);
      return entry && memory.blob(entry, () => explained(tree.read(path)));
    },
  });

  async function resolveRevision(revision: string): Promise<Commit | undefined> {
    const commit = await followSteps(directories, commits, revision);
    if (commit) return commit;
    // Reflogs, `@{upstream}` and reference tables are left to git, where it is installed.
    const args = ["--git-dir", directories.own, "rev-parse", "--verify", "--end-of-options", `${revision}^{commit}`];
    const id = await runGit(environment, args, `resolve ${revision}`).catch(() => undefined);
    return id === undefined ? undefined : commits.commit(id.trim());
  }

  return {
    root,
    isShallow: existsSync(join(directories.common, "shallow")),
    resolve: (revision: string) => explained(resolveRevision(revision)).finally(() => memory.save()),
    async tree(commit: string): Promise<GitTree> {
      const listed = await memory.entries(commit, async () => [
        ...(await explained(openTree(objects, commit))).entries.values(),
      ]);
      return remembering(treeOf(objects, commit, new Map(listed.map((entry) => [entry.path, entry]))));
    },
    read: (commit: string, path: string) =>
      memory.file(commit, path, () => explained(readCommitted(objects, commit, path))),
    async staged(): Promise<GitTree> {
      // For `git commit --all` or `git commit FILE`, git gives its hooks another index.
      const index = environment.variables.GIT_INDEX_FILE;
      const args = ["-c", "core.fsmonitor=false", "--git-dir", directories.own, "--work-tree", root, "-C", root];
      const variables = index ? { GIT_INDEX_FILE: resolve(root, index) } : {};
      const listing = await runGit(
        environment,
        [...args, "ls-files", "--stage", "-z"],
        "list what is staged",
        variables,
      );
      return explaining(stagedTree(objects, listing));
    },
  };
}

function gitDirectories(root: string): GitDirectories {
  const own = gitDirectoryOf(root);
  return { own, common: resolve(own, readTextFileIfPresent(join(own, "commondir"))?.text.trim() ?? "") };
}

/** Understands a name or an id followed by any number of `~N` and `^N`. */
async function followSteps(
  directories: GitDirectories,
  objects: Pick<ObjectDatabase, "commit">,
  revision: string,
): Promise<Commit | undefined> {
  const [, name, steps = ""] = /^([^~^:\s]+)((?:[~^]\d*)*)(?:\^\{(?:commit)?\})?$/.exec(revision) ?? [];
  const id = name === undefined ? undefined : await lookUp(directories, name === "@" ? "HEAD" : name);
  let commit = id === undefined ? undefined : await objects.commit(id);
  for (const [, operator, digits] of steps.matchAll(/([~^])(\d*)/g)) {
    const number = Number(digits || 1);
    const [generations, parent] = operator === "~" || number === 0 ? [number, 0] : [1, number - 1];
    for (let step = 0; commit && step < generations; step++) {
      const next: string | undefined = commit.parents[parent];
      commit = next === undefined ? undefined : await objects.commit(next);
    }
  }
  return commit;
}

async function lookUp({ own, common }: GitDirectories, name: string): Promise<string | undefined> {
  if (!isSafeRelativePath(name)) return undefined;
  const head = /^[A-Z_]*HEAD$/.test(name) ? readTextFileIfPresent(join(own, name))?.text : undefined;
  const ref = head === undefined ? name : (/^(?:ref: )?(\S+)/.exec(head)?.[1] ?? name);
  const id = await unlessNotFound(resolveRef({ fs, gitdir: common, ref }));
  return id ?? (/^[0-9a-f]{4,40}$/i.test(name) ? name.toLowerCase() : undefined);
}

function explain(error: unknown, root: string): Failure {
  if (error instanceof Failure) return error;
  return new Failure(`cannot read the git repository at ${root}: ${systemReasonOf(error)}`, {
    remedy: "if it is a partial clone, fetch that revision's files first; otherwise check it with `git fsck`",
    cause: error,
  });
}

/** Finds the checked-out commit of the clone at exactly `directory`. A damaged clone has none. */
export async function headCommit(directory: string): Promise<Commit | undefined> {
  try {
    const directories = gitDirectories(directory);
    return await followSteps(directories, new ObjectDatabase(directories.common), "HEAD");
  } catch {
    return undefined;
  }
}
