import { dirname, join, resolve } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { findRepository } from "../../../base/git/local-repository.ts";
import { LOCKFILE } from "../../../project/cargo/lockfile.ts";
import type { CheckRequest } from "../check.ts";
import type { JobContext } from "../context.ts";
import { link } from "../linked-copy.ts";
import { withRevision } from "./review-base.ts";
import type { Revision } from "./revision.ts";

export interface StagedProject {
  readonly context: JobContext;
  /** Paths are shown from here, so that they read as in the work tree. */
  readonly cwd: string;
  /** This is `HEAD`, or nothing at all before the first commit. */
  readonly comparedWith: Pick<CheckRequest, "since" | "base">;
  /** Makes a message name the work tree's files, since the copy is gone by the time that it is read. */
  asInWorkTree(text: string): string;
}

/** Runs `work` on a temporary copy of git's index, which is what the next commit will hold. */
export async function withStagedProject<T>(
  context: JobContext,
  work: (staged: StagedProject) => Promise<T>,
): Promise<T> {
  const { environment } = context;
  const request = context.start();
  const directory = dirname(request.manifestPath);
  const repository = findRepository(environment, directory);
  if (!repository) {
    throw new Failure(`--staged needs a git repository, and ${directory} is not in one`, {
      remedy: "run it in a clone, or leave --staged out",
    });
  }
  const tree = await repository.staged();
  const index: Revision = { name: "the index", repository, tree: async () => tree, read: tree.read };
  const comparedWith = (await repository.resolve("HEAD"))
    ? { since: "HEAD" }
    : { base: { name: "HEAD", lockfile: undefined } };
  return withRevision(environment, index, (inCopy) => {
    // Without its `.git`, a submodule would be taken for a part of this repository.
    const submodules = [...tree.entries.values()].filter(({ kind }) => kind === "submodule").map(({ path }) => path);
    for (const folder of [".", ...submodules]) {
      const marker = join(repository.root, folder, ".git");
      link(marker, inCopy(marker));
    }
    const copy = dirname(inCopy(join(repository.root, ".git")));
    const asInWorkTree = (text: string): string => text.replaceAll(copy, () => repository.root);
    const staged = {
      ...request,
      manifestPath: inCopy(request.manifestPath),
      configPath: request.configPath && inCopy(resolve(environment.cwd, request.configPath)),
      // What Cargo would repair in the copy would still be wrong in the commit.
      locked: true,
      originalManifestPath: request.manifestPath,
      cacheScope: join(directory, LOCKFILE),
    };
    const inner: JobContext = {
      environment: { ...environment, log: (level, text) => environment.log(level, asInWorkTree(text)) },
      start: () => staged,
      request: () => ({ ...staged, manifestPath: inCopy(context.request().manifestPath) }),
      showWarnings: (warnings) => context.showWarnings(warnings),
      closeAtEnd: (resource) => context.closeAtEnd(resource),
    };
    return work({ context: inner, cwd: dirname(inCopy(join(environment.cwd, LOCKFILE))), comparedWith, asInWorkTree });
  });
}
