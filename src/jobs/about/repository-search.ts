import { join, posix } from "node:path";
import { statIfPresent } from "../../base/files/stamp.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import { DirectoryFiles } from "../../project/registry/contents/directory-files.ts";
import type { CrateFiles } from "../../project/registry/crate-store.ts";
import { repositoryOf, UnknownOrigin } from "./repository.ts";
import { areCandidates } from "./scan/derivations.ts";
import { isLicenseName, isNoticeName } from "./scan/file-names.ts";
import { withoutOwnOutput } from "./scan/own-files.ts";
import type { Candidate, ScanOptions } from "./scan/results.ts";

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
    const [candidates = []] = await store.derive([crate], {
      key: `attribution-surroundings ${this.scan.threshold}`,
      compute: (own) => this.search(crate, own),
      isValid: areCandidates,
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
    const found = (await Promise.all(foldersUpFrom(packagePath).map((folder) => this.inFolder(files, folder)))).flat();
    if (crate.source.kind !== "path") return found;
    return found.map((file) => ({ ...file, path: posix.relative(`/${packagePath}`, `/${file.path}`) }));
  }

  private inFolder(files: CrateFiles, folder: string): Promise<Candidate[]> {
    const key = join(files.location, folder);
    const candidates = this.folders.get(key) ?? this.read(files, folder);
    this.folders.set(key, candidates);
    return candidates;
  }

  private async read(files: CrateFiles, folder: string): Promise<Candidate[]> {
    const paths = [folder, posix.join(folder, "LICENSES")]
      .flatMap((inner) => pathsIn(files, inner))
      .filter((path) => isLicenseName(path) || isNoticeName(path));
    if (paths.length === 0) return [];
    return (await import("./scan/read-candidates.ts")).readCandidates(files, paths, this.scan.threshold);
  }
}

function foldersUpFrom(path: string): string[] {
  const names = path.split("/").filter((name) => name !== "" && name !== ".");
  return [...names.map((_, dropped) => names.slice(0, names.length - dropped).join("/")), ""];
}

/** Lists the one folder, since a repository can be large. */
function pathsIn({ location }: CrateFiles, folder: string): string[] {
  const directory = join(location, folder);
  if (!statIfPresent(directory)?.isDirectory()) return [];
  return new DirectoryFiles(directory).list(1).map(({ path }) => posix.join(folder, path));
}
