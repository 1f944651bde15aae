import { mkdirSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join, posix } from "node:path";
import { digestFiles } from "../../../base/cache/file-digests.ts";
import { Failure, systemCodeOf } from "../../../base/failure.ts";
import { removeQuietly } from "../../../base/files/atomic-write.ts";
import { formatSize, MAX_CHECKOUT_BYTES } from "../../../base/files/limits.ts";
import { isInside, resolveInside } from "../../../base/files/paths.ts";
import { statIfPresent } from "../../../base/files/read.ts";
import { fetchCommit, type RemoteCommit } from "../../../base/git/fetch-commit.ts";
import { ObjectDatabase } from "../../../base/git/objects.ts";
import { submodulesOf } from "../../../base/git/submodules.ts";
import { type GitTree, openTree } from "../../../base/git/tree.ts";
import { displayUrl } from "../../../base/net/address.ts";
import { NotDownloaded } from "../batches.ts";
import type { StoreContext } from "../context.ts";
import { type CheckoutRequest, cargoGitFolders } from "./find-checkout.ts";

const MAX_SUBMODULES = 500;

interface Written {
  readonly files: string[];
  readonly links: { path: string; target: string }[];
  bytes: number;
}

/**
 * Writes a commit's files, and its submodules', into `root`, and returns their digests. `workDirectory` takes what
 * is fetched on the way.
 */
export async function writeCheckout(
  context: StoreContext,
  request: CheckoutRequest,
  root: string,
  workDirectory: string,
): Promise<string> {
  const written: Written = { files: [], links: [], bytes: 0 };
  const repositories: [string, RemoteCommit][] = [["", request]];
  mkdirSync(root, { recursive: true });
  for (const [index, [prefix, revision]] of repositories.entries()) {
    const tree = await treeOf(context, revision, join(workDirectory, `${index}`));
    if (!(await writeTree(tree, root, prefix, written))) throw tooLarge(request, formatSize(MAX_CHECKOUT_BYTES));
    // The search for packages knows the top of a repository by this, as in a checkout of Cargo's.
    mkdirSync(join(root, prefix, ".git"), { recursive: true });
    for (const { path, url, commit } of request.withSubmodules ? await submodulesOf(tree, revision.url) : []) {
      repositories.push([`${prefix}${path}/`, { url, commit, reference: { kind: "default" } }]);
    }
    if (repositories.length > MAX_SUBMODULES + 1) throw tooLarge(request, `${MAX_SUBMODULES} submodules`);
  }
  const paths = [...written.files, ...writeLinks(root, written.links)];
  return digestFiles(root, paths);
}

async function treeOf(context: StoreContext, revision: RemoteCommit, workDirectory: string): Promise<GitTree> {
  const { url, commit } = revision;
  for (const gitdir of cargoGitFolders(context.cargoConfig.home, "db", url)) {
    const objects = new ObjectDatabase(gitdir);
    if (await objects.commit(commit).catch(() => undefined)) return openTree(objects, commit);
  }
  if (context.network.offline) throw new NotDownloaded(`${displayUrl(url)} at ${commit.slice(0, 12)}`);
  context.batches.announce("Fetching git repositories");
  return fetchCommit(context, revision, workDirectory);
}

/** Returns false once the checkout has grown too large. */
async function writeTree(tree: GitTree, root: string, prefix: string, written: Written): Promise<boolean> {
  for (const entry of tree.entries.values()) {
    const content = await tree.read(entry.path);
    if (!content) continue;
    const path = prefix + entry.path;
    written.bytes += content.length;
    if (written.bytes > MAX_CHECKOUT_BYTES) return false;
    if (entry.kind === "link") {
      written.links.push({ path, target: content.toString() });
      continue;
    }
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content);
    written.files.push(path);
  }
  return true;
}

/** Links come last, so that no file is written through one, and only those are kept that stay inside. */
function writeLinks(root: string, links: Written["links"]): string[] {
  const inside = links.filter(({ path, target }) => resolveInside(posix.dirname(path), target) !== undefined);
  for (const { path } of inside) mkdirSync(dirname(join(root, path)), { recursive: true });
  for (const { path, target } of inside) link(target, join(root, path));
  const realRoot = realpathSync.native(root);
  return inside.flatMap(({ path }) => {
    const place = join(root, path);
    // A chain of links can lead outside although each looks harmless.
    if (!statIfPresent(place) || isInside(realRoot, realpathSync.native(place))) return [path];
    removeQuietly(place);
    return [];
  });
}

function link(target: string, place: string): void {
  try {
    symlinkSync(target, place);
  } catch (error) {
    // Windows grants links to few; git then writes the target as the file's text, and so do we.
    if (systemCodeOf(error) === "EPERM") writeFileSync(place, target, { flag: "wx" });
    else if (systemCodeOf(error) !== "EEXIST") throw error;
  }
}

function tooLarge({ url, commit }: RemoteCommit, limit: string): Failure {
  return new Failure(`${displayUrl(url)} at ${commit} holds more than the limit of ${limit}`, {
    remedy: "run `cargo fetch`, whose checkout is then used as it is",
  });
}
