import { existsSync, mkdirSync, readFileSync, realpathSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, posix, relative, resolve } from "node:path";
import type { Environment } from "../../../base/environment.ts";
import { Failure, systemReasonOf } from "../../../base/failure.ts";
import { MAX_TEXT_BYTES } from "../../../base/files/limits.ts";
import { isInside } from "../../../base/files/paths.ts";
import { findRepository, type LocalRepository } from "../../../base/git/local-repository.ts";
import type { GitTree } from "../../../base/git/tree.ts";
import { blobIdOf } from "../../../base/git/work-tree.ts";
import { LOCKFILE } from "../../../project/cargo/lockfile.ts";
import { isVendored } from "../../../project/repository/layout.ts";
import { pathBelow } from "../../../report/ci/repository.ts";
import { link, withLinkedCopy } from "../linked-copy.ts";

export interface Revision {
  /** The name is as the user wrote it. */
  readonly name: string;
  readonly repository: LocalRepository;
  /** The tree is read on the first call. */
  tree(): Promise<GitTree>;
  /** Reads one file, which is far quicker than listing all. */
  read(path: string): Promise<Buffer | undefined>;
  /** Lends a copy of its files that outlasts one use. */
  lendCopy?(): Promise<RevisionCopy>;
}

interface RevisionCopy {
  readonly directory: string;
  /** The files are there once this is fulfilled. */
  readonly written: Promise<void>;
}

/** Runs `use` on a temporary copy of the revision's files. */
export async function withCopyOf<T>(
  environment: Environment,
  revision: Revision,
  use: (copy: RevisionCopy) => Promise<T>,
): Promise<T> {
  if (revision.lendCopy) return use(await revision.lendCopy());
  return withLinkedCopy(revision.repository.root, (directory) =>
    use({ directory, written: writeRevision(environment, revision, directory) }),
  );
}

/** The revision's files are then written at most once, and stay until `close`. */
export function keepingCopy(environment: Environment, revision: Revision): Revision & { close(): Promise<void> } {
  let copy: Promise<RevisionCopy> | undefined;
  let removed: Promise<void> | undefined;
  let release = (): void => undefined;
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  const make = (): Promise<RevisionCopy> =>
    new Promise((resolve, reject) => {
      removed = withCopyOf(environment, revision, async (made) => {
        resolve(made);
        await Promise.allSettled([made.written, released]);
      }).catch(reject);
    });
  return {
    ...revision,
    lendCopy: () => (copy ??= make()),
    async close(): Promise<void> {
      release();
      await removed;
    },
  };
}

export async function findRevision(environment: Environment, directory: string, name: string): Promise<Revision> {
  const repository = findRepository(environment, directory);
  if (!repository) {
    throw new Failure(`a comparison with '${name}' needs a git repository, and ${directory} is not in one`, {
      remedy: "run it in a clone",
    });
  }
  const commit = await repository.resolve(name);
  if (commit) return revisionOf(name, repository, commit.id);
  if (repository.isShallow) {
    throw new Failure(`the revision '${name}' is not in the shallow clone at ${repository.root}`, {
      remedy: "fetch it first, with `git fetch --unshallow` or `fetch-depth: 0` in actions/checkout",
    });
  }
  throw new Failure(`the git repository at ${repository.root} has no revision '${name}'`, {
    remedy: "name a branch, tag or commit that has been fetched, such as origin/main",
  });
}

function revisionOf(name: string, repository: LocalRepository, commit: string): Revision {
  let tree: Promise<GitTree> | undefined;
  return {
    name,
    repository,
    tree: () => (tree ??= repository.tree(commit)),
    read: (path) => repository.read(commit, path),
  };
}

/** Gives the path from the top of the repository, if it lies within. The way into the repository may lead through a link. */
export function pathIn({ repository: { root } }: Revision, path: string): string | undefined {
  const real = (): string => join(realpathSync(dirname(path)), basename(path));
  return pathBelow(root, path) ?? (existsSync(dirname(path)) ? pathBelow(realpathSync(root), real()) : undefined);
}

/** A path outside the repository has no history, and stays as it is. */
export function pathInCopy(revision: Revision, copy: string, path: string): string {
  const below = pathIn(revision, path);
  return below === undefined ? path : join(copy, below);
}

/** Writes the files of a commit, and of those submodules that have theirs at hand, into an empty directory. */
async function writeRevision(environment: Environment, revision: Revision, directory: string): Promise<void> {
  const { repository } = revision;
  const tree = await revision.tree();
  const links: string[] = [];
  for (const { path, kind, id } of tree.entries.values()) {
    const [real, copy] = [join(repository.root, path), join(directory, path)];
    if (kind === "link") links.push(path);
    else if (kind !== "submodule") write(copy, contentIfUnchanged(real, id) ?? (await tree.read(path)) ?? "");
    else if (existsSync(join(real, ".git"))) {
      const inner = findRepository(environment, real);
      if (inner && (await inner.resolve(id))) await writeRevision(environment, revisionOf(id, inner, id), copy);
    }
  }
  await writeLinks(tree, links, directory, repository.root);
}

/** Links come after all files and directories, so that nothing is ever written through one. */
async function writeLinks(tree: GitTree, paths: readonly string[], directory: string, root: string): Promise<void> {
  for (const path of paths) mkdirSync(dirname(join(directory, path)), { recursive: true });
  let pending = paths;
  // A link to another link can be made only after that one.
  for (let before = Infinity; pending.length < before; ) {
    before = pending.length;
    for (const path of pending) {
      const copy = join(directory, path);
      const target = resolve(dirname(copy), String(await tree.read(path)));
      // An absolute link into the repository must not lead to today's files.
      const leavesCopy = isInside(root, target) && !isInside(directory, target);
      link(leavesCopy ? join(directory, relative(root, target)) : target, copy);
    }
    pending = pending.filter((path) => !existsSync(join(directory, path)));
  }
}

/**
 * Most files are still the same in the work tree, where they are far quicker to read than in a pack. One that git
 * checked out with Windows line ends keeps them, so that its checksum is the same on both sides.
 */
function contentIfUnchanged(path: string, id: string): Buffer | undefined {
  try {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size > MAX_TEXT_BYTES) return undefined;
    const content = readFileSync(path);
    if (blobIdOf(content) === id) return content;
    // Like git, this takes a file with a zero byte for binary.
    if (!content.includes("\r\n") || content.includes(0)) return undefined;
    const committed = Buffer.from(content.toString("latin1").replaceAll("\r\n", "\n"), "latin1");
    return blobIdOf(committed) === id ? content : undefined;
  } catch {
    return undefined;
  }
}

function write(path: string, content: Buffer | string): void {
  try {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  } catch (error) {
    throw new Failure(`cannot write ${path}: ${systemReasonOf(error)}`, { cause: error });
  }
}

/** Names the repository's own folders that had a manifest and a lockfile at the revision, from its top. */
export async function lockedFoldersAt(revision: Revision): Promise<string[]> {
  const { entries } = await revision.tree();
  return [...entries.keys()]
    .filter((path) => posix.basename(path) === LOCKFILE)
    .map((path) => posix.dirname(path))
    .filter((folder) => entries.has(posix.join(folder, "Cargo.toml")) && !isVendored(folder, entries));
}
