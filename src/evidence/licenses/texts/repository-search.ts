import { join, posix } from "node:path";
import { statIfPresent } from "../../../base/files/read.ts";
import { getOrInsert } from "../../../base/memoize.ts";
import type { Crate } from "../../../project/graph/crate.ts";
import type { Project } from "../../../project/graph/project.ts";
import { DirectoryFiles } from "../../../project/registry/contents/directory-files.ts";
import type { CrateFiles } from "../../../project/registry/crate-store.ts";
import { findLicenseFiles } from "../finder.ts";
import { loadScanner, withoutOwnOutput } from "./readers.ts";
import { repositoryOf, UnknownOrigin } from "./repository.ts";
import type { Candidate, ScanOptions } from "./results.ts";

/** Finds the license and notice files in the folders from a crate's own up to the top of its repository. */
export class RepositorySearch {
  private readonly project: Project;
  private readonly scan: ScanOptions;
  /** All crates of a workspace look into the same few folders. */
  private readonly folders = new Map<string, Promise<Candidate[]>>();

  constructor(project: Project, scan: ScanOptions) {
    this.project = project;
    this.scan = scan;
  }

  /** The nearest files come first. Paths are relative to the repository, or to the crate if it is local. */
  async of(crate: Crate): Promise<Candidate[]> {
    const { store, network } = this.project;
    // What a cache happens to hold must not decide what an offline run writes.
    if (crate.source.kind === "registry" && network.offline) return [];
    const [candidates = []] = await store.read([crate], {
      key: `attribution-surroundings ${this.scan.threshold}`,
      read: (own) => this.search(crate, own),
    });
    return candidates;
  }

  private async search(crate: Crate, own: CrateFiles): Promise<Candidate[]> {
    const repository = await repositoryOf(this.project, crate, own).catch((error) => {
      if (!(error instanceof UnknownOrigin)) throw error;
    });
    if (!repository) return [];
    const { packagePath } = repository;
    const files = withoutOwnOutput(repository.files, crate, this.scan.outputPath);
    const inFolder = (folder: string): Promise<Candidate[]> =>
      getOrInsert(this.folders, join(files.location, folder), () => this.read(files, folder));
    const found = (await Promise.all(foldersUpFrom(packagePath).map(inFolder))).flat();
    if (crate.source.kind !== "path") return found;
    return found.map((file) => ({ ...file, path: posix.relative(`/${packagePath}`, `/${file.path}`) }));
  }

  private async read(files: CrateFiles, folder: string): Promise<Candidate[]> {
    const listed = [folder, posix.join(folder, "LICENSES")].flatMap((inner) => filesIn(files, inner));
    const paths = findLicenseFiles(listed, "texts");
    return paths.length === 0 ? [] : (await loadScanner()).readCandidates(files, paths, this.scan.threshold);
  }
}

function foldersUpFrom(path: string): string[] {
  const names = path.split("/").filter((name) => name !== "" && name !== ".");
  return [...names.map((_, dropped) => names.slice(0, names.length - dropped).join("/")), ""];
}

/** Lists the one folder, since a repository can be large. */
function filesIn({ location }: CrateFiles, folder: string): { path: string }[] {
  const directory = join(location, folder);
  if (!statIfPresent(directory)?.isDirectory()) return [];
  return new DirectoryFiles(directory).list(1).map(({ path }) => ({ path: posix.join(folder, path) }));
}
