import fs from "node:fs";
import { join } from "node:path";
import { init } from "isomorphic-git";
import { Failure } from "../failure.ts";
import { displayUrl } from "../net/address.ts";
import { ObjectDatabase } from "./objects.ts";
import { openRemote } from "./open-remote.ts";
import type { GitContext, GitReference, Remote } from "./remote.ts";
import { type GitTree, openTree } from "./tree.ts";

export interface RemoteCommit {
  readonly url: string;
  readonly commit: string;
  /** This led to the commit when it was locked, and may have moved on since. */
  readonly reference: GitReference;
}

type Attempt = (gitdir: string) => Promise<void>;

/** Fetches as little as the server allows, into bare repositories below `workDirectory`. */
export async function fetchCommit(
  context: GitContext,
  revision: RemoteCommit,
  workDirectory: string,
): Promise<GitTree> {
  const { url, commit } = revision;
  const remote = openRemote(context, url);
  const attempts = attemptsFor(remote, await remote.references(), revision);
  for (const [index, attempt] of attempts.entries()) {
    const gitdir = join(workDirectory, `${commit}-${index}`);
    await init({ fs, gitdir, bare: true });
    try {
      await attempt(gitdir);
    } catch (error) {
      // Many servers refuse a commit that is not the tip of a reference, and some refuse shallow fetches.
      if (index > 0 || !(error instanceof Failure)) throw error;
      context.environment.log("debug", error.message);
      continue;
    }
    const objects = new ObjectDatabase(gitdir);
    if (await objects.commit(commit)) return openTree(objects, commit);
  }
  throw new Failure(`${displayUrl(url)} has no commit ${commit}`, {
    remedy: "its history may have been rewritten; lock a commit that exists with `cargo update`",
  });
}

function attemptsFor(remote: Remote, references: ReadonlyMap<string, string>, revision: RemoteCommit): Attempt[] {
  const tip = [...references].find(([, id]) => id === revision.commit)?.[0].replace(/\^\{\}$/, "");
  const named = fullNameOf(revision.reference, references);
  const alone: Attempt = (gitdir) => remote.fetchOne(gitdir, tip ?? revision.commit);
  const itsHistory: Attempt = (gitdir) => remote.fetchHistory(gitdir, named);
  const everything: Attempt = (gitdir) => remote.fetchHistory(gitdir);
  // A detached HEAD is on no branch.
  const headHistory: Attempt = (gitdir) => remote.fetchHistory(gitdir, "HEAD");
  const hasOtherHead = named !== "HEAD" && references.has("HEAD");
  return [alone, ...(named === undefined ? [] : [itsHistory]), everything, ...(hasOtherHead ? [headHistory] : [])];
}

function fullNameOf(reference: GitReference, references: ReadonlyMap<string, string>): string | undefined {
  if (reference.kind === "default") return references.has("HEAD") ? "HEAD" : undefined;
  const prefixes = { branch: ["refs/heads/"], tag: ["refs/tags/"], rev: ["", "refs/tags/", "refs/heads/"] };
  return prefixes[reference.kind].map((prefix) => prefix + reference.name).find((name) => references.has(name));
}

/** Finds the commit that a tag or a branch stands for now. */
export async function remoteCommit(context: GitContext, url: string, name: string): Promise<string> {
  const references = await openRemote(context, url).references();
  const fullName = fullNameOf({ kind: "rev", name }, references);
  const commit = references.get(`${fullName}^{}`) ?? references.get(fullName ?? "");
  if (commit !== undefined) return commit;
  throw new Failure(`${displayUrl(url)} has no tag or branch '${name}'`, {
    remedy: "name a tag, a branch or a full commit id",
  });
}
