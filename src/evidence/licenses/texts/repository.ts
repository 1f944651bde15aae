import { posix, relative } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { isSafeRelativePath } from "../../../base/files/paths.ts";
import { isTable } from "../../../base/toml/parse.ts";
import { tryParseJsonObject } from "../../../base/toml/value-types.ts";
import type { Package } from "../../../project/cargo/package.ts";
import type { ProjectBase } from "../../../project/graph/project.ts";
import { DirectoryFiles } from "../../../project/registry/contents/directory-files.ts";
import type { CrateFiles, CrateStore } from "../../../project/registry/crate-store.ts";

/** A repository has the files around a package, which its archive may have left out. */
export interface Repository {
  readonly files: CrateFiles;
  /** The package lies at this path, with `/`, which is empty at the top. */
  readonly packagePath: string;
}

/** A registry package does not say where it came from. */
export class UnknownOrigin extends Failure {}

/** Gives a local package's workspace, or another package's git repository at the commit that it was made from. */
export async function repositoryOf(
  { store, workspace }: ProjectBase,
  owner: Package,
  own: CrateFiles,
  revision?: string,
): Promise<Repository> {
  const { source } = owner;
  if (source.kind === "registry") return publishedRepository(store, owner, own, revision);
  if (source.kind === "git") {
    return { files: await store.repositoryFiles(source.url, source.commit ?? "HEAD"), packagePath: "" };
  }
  const root = workspace.reader.rootFor(source.directory)?.directory ?? source.directory;
  return { files: new DirectoryFiles(root), packagePath: relative(root, source.directory).replaceAll("\\", "/") };
}

export async function publishedRepository(
  store: CrateStore,
  owner: Package,
  own: CrateFiles,
  revision?: string,
): Promise<Repository> {
  const [manifest] = await store.manifests([owner]);
  const url = cloneUrl(manifest?.fields.repository);
  if (url === undefined) {
    throw new UnknownOrigin(`${owner.name} ${owner.version} names no repository with an HTTP address`, {
      remedy: "use a file of the crate itself",
    });
  }
  const { commit, packagePath } = readVcsInfo(own);
  const wanted = revision ?? commit;
  if (wanted === undefined) {
    throw new UnknownOrigin(`${owner.name} ${owner.version} does not say which commit it was published from`, {
      remedy: "name the commit or tag in `override-git-commit`",
    });
  }
  return { files: await store.repositoryFiles(url, wanted), packagePath };
}

/** Manifests often link to a page inside the repository. A manifest may not point us at ssh or at a local path. */
export function cloneUrl(written: unknown): string | undefined {
  if (typeof written !== "string" || !/^https?:\/\//i.test(written) || !URL.canParse(written)) return undefined;
  const { origin, hostname, pathname } = new URL(written);
  const isFlat = /^(?:www\.)?(?:github\.com|bitbucket\.org|codeberg\.org)$/.test(hostname);
  const path = isFlat
    ? pathname.split("/").slice(0, 3).join("/")
    : pathname.replace(/(?<=^\/[^/]+\/.+?)\/(?:-|tree|blob|src\/branch)\/.*/, "");
  return origin + path.replace(/\/+$/, "");
}

function readVcsInfo(own: CrateFiles): { commit: string | undefined; packagePath: string } {
  const info = tryParseJsonObject(own.read(".cargo_vcs_info.json")?.toString() ?? "");
  const commit = isTable(info?.git) ? info.git.sha1 : undefined;
  const path = info?.path_in_vcs;
  return {
    commit: typeof commit === "string" && /^[0-9a-f]{40}$/.test(commit) ? commit : undefined,
    packagePath: typeof path === "string" && isSafeRelativePath(path) ? posix.normalize(path) : "",
  };
}
