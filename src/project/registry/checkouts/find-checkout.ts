import { existsSync, utimesSync } from "node:fs";
import { join, resolve } from "node:path";
import { matchesDigests } from "../../../base/cache/file-digests.ts";
import { unlessThrown } from "../../../base/failure.ts";
import { namesIn, readTextFileIfPresent, statIfPresent } from "../../../base/files/read.ts";
import type { RemoteCommit } from "../../../base/git/fetch-commit.ts";
import { parseGitConfig } from "../../../base/net/git-config-syntax.ts";
import { isFresh } from "../../../base/net/refresh.ts";
import type { ManifestReader } from "../../cargo/manifest-reader.ts";
import { type PackageSearch, searchPackages } from "../../cargo/package-search.ts";
import { canonicalUrl } from "../../cargo/source.ts";
import type { StoreContext } from "../context.ts";

export interface CheckoutRequest extends RemoteCommit {
  readonly withSubmodules: boolean;
}

/** The cache keeps here the digests that tell whether a checkout of ours is whole. */
export const FILE_DIGESTS = "git-inventories";

const HOUR_MS = 3_600_000;

/** Finds a complete checkout of the commit, Cargo's or ours. */
export function findCheckout(context: StoreContext, request: CheckoutRequest): string | undefined {
  return cargoCheckout(context.cargoConfig.home, request) ?? ownCheckout(context, request);
}

/** Lists Cargo's folders for a repository, which it names by the last part of the address and a hash. */
export function cargoGitFolders(home: string, area: "db" | "checkouts", url: string): string[] {
  const stem = canonicalUrl(url).replace(/.*\//, "") || "_empty";
  const parent = join(home, "git", area);
  return namesIn(parent)
    .filter((name) => name.replace(/-[0-9a-f]{16}$/, "") === stem)
    .map((name) => join(parent, name));
}

function cargoCheckout(home: string, { url, commit }: CheckoutRequest): string | undefined {
  return cargoGitFolders(home, "checkouts", url)
    .flatMap((folder) => namesIn(folder).flatMap((name) => (commit.startsWith(name) ? join(folder, name) : [])))
    .find((directory) => existsSync(join(directory, ".cargo-ok")) && (headOf(directory) ?? commit) === commit);
}

/** The folder's name has only the first digits of the commit. CI caches often leave `.git` out. */
function headOf(directory: string): string | undefined {
  const read = (name: string): string | undefined => readTextFileIfPresent(join(directory, ".git", name))?.text.trim();
  const head = read("HEAD");
  return head?.startsWith("ref: ") ? read(head.slice("ref: ".length)) : head;
}

export function checkoutName({ commit, withSubmodules }: CheckoutRequest): string {
  return withSubmodules ? commit : `${commit}-alone`;
}

export function ownCheckout({ cache, downloads }: StoreContext, request: CheckoutRequest): string | undefined {
  const directory = cache.pathOf(`git/${checkoutName(request)}`);
  const digests = cache.recall(FILE_DIGESTS, checkoutName(request));
  const isWhole = directory !== undefined && typeof digests === "string" && matchesDigests(directory, digests);
  if (!isWhole) return undefined;
  downloads.note(`git/${checkoutName(request)}`);
  noteUse(directory);
  return directory;
}

/** The time of a checkout's folder tells other runs that it is in use, and not to be dropped from the cache. */
function noteUse(directory: string): void {
  const now = new Date();
  if (!isFresh(statIfPresent(directory)?.mtimeMs, HOUR_MS)) unlessThrown(() => utimesSync(directory, now, now));
}

/** Cargo does not search submodules, which it knows by their `.git`. A cache may have lost those. */
export function searchCheckout(root: string, reader: ManifestReader): PackageSearch {
  const listing = existsSync(join(root, ".git")) ? undefined : readTextFileIfPresent(join(root, ".gitmodules"));
  const paths = parseGitConfig(listing?.text ?? "").filter(({ key }) => /^submodule\..*\.path$/.test(key));
  return searchPackages(root, reader, new Set(paths.map(({ value }) => resolve(root, value))));
}
