import { rmSync } from "node:fs";
import { join } from "node:path";
import { sizeIn } from "../../../base/cache/file-digests.ts";
import { Failure, systemCodeOf, systemReasonOf } from "../../../base/failure.ts";
import { removeQuietly } from "../../../base/files/atomic-write.ts";
import { move } from "../../../base/files/in-use.ts";
import { withLock } from "../../../base/files/lock.ts";
import { isAbsent } from "../../../base/files/read.ts";
import { remoteCommit } from "../../../base/git/fetch-commit.ts";
import { displayUrl, withoutCredentials } from "../../../base/net/address.ts";
import { NotDownloaded } from "../batches.ts";
import type { StoreContext } from "../context.ts";
import { type CheckoutRequest, checkoutName, FILE_DIGESTS, findCheckout, ownCheckout } from "./find-checkout.ts";
import { writeCheckout } from "./write-checkout.ts";

const FULL_DISK = ["ENOSPC", "EDQUOT", "EFBIG"];

/** Checks a commit out into our cache, or for this run alone if the cache will not take it. */
export async function makeCheckout(context: StoreContext, request: CheckoutRequest): Promise<string> {
  try {
    const parent = context.cache.writableDirectory("git");
    const cached = parent && (await intoCache(context, request, parent).catch((error) => unlessFull(context, error)));
    if (cached) return cached;
    const scratch = await context.scratch.directory();
    await writeCheckout(context, request, join(scratch, "files"), scratch);
    return join(scratch, "files");
  } catch (error) {
    if (error instanceof Failure) throw error;
    throw new Failure(`cannot check out ${displayUrl(request.url)} at ${request.commit}: ${systemReasonOf(error)}`, {
      remedy: "check the free space for the cache, or delete Cargo's copy of the repository if that is damaged",
      cause: error,
    });
  }
}

function intoCache(context: StoreContext, request: CheckoutRequest, parent: string): Promise<string> {
  const directory = join(parent, checkoutName(request));
  const staging = `${directory}.staging`;
  return withLock(`${directory}.lock`, async () => {
    if (ownCheckout(context, request)) return directory;
    const isNew = isAbsent(directory);
    try {
      rmSync(staging, { recursive: true, force: true });
      const digests = await writeCheckout(context, request, join(staging, "files"), staging);
      rmSync(directory, { recursive: true, force: true });
      move(join(staging, "files"), directory);
      context.cache.remember(FILE_DIGESTS, checkoutName(request), digests);
      context.downloads.note(`git/${checkoutName(request)}`, isNew);
      context.cache.noteGrowth(sizeIn(digests));
      return directory;
    } finally {
      removeQuietly(staging);
    }
  });
}

function unlessFull({ cache }: StoreContext, error: unknown): undefined {
  const cause = error instanceof Failure ? error.cause : error;
  if (!FULL_DISK.includes(systemCodeOf(cause) ?? "")) throw error;
  cache.noteWriteFault(cause);
  return undefined;
}

/** Checks out a commit, tag or branch. Offline, a name means what it meant when it was last looked up. */
export async function checkoutRevision(context: StoreContext, url: string, name: string): Promise<string> {
  const commit = /^[0-9a-f]{40}$/i.test(name) ? name.toLowerCase() : await commitNamed(context, url, name);
  const request: CheckoutRequest = { url, commit, reference: { kind: "rev", name }, withSubmodules: false };
  return findCheckout(context, request) ?? makeCheckout(context, request);
}

async function commitNamed(context: StoreContext, url: string, name: string): Promise<string> {
  const key = `${withoutCredentials(url)} ${name}`;
  if (context.network.offline) {
    const known = context.cache.recall("git-names", key);
    if (typeof known === "string") return known;
    throw new NotDownloaded(`${displayUrl(url)} at ${name}`);
  }
  const commit = await remoteCommit(context, url, name);
  context.cache.remember("git-names", key, commit);
  return commit;
}
