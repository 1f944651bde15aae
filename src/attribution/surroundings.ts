import { posix } from "node:path";
import type { Crate } from "../graph/crate.ts";
import type { Project } from "../graph/project.ts";
import { repositoryOf, UnknownOrigin } from "./repository.ts";
import { areCandidates, type Candidate } from "./scan/candidates.ts";
import { depthOf, folderOf, isLicenseName, isNoticeName } from "./scan/file-names.ts";
import { SCAN_VERSION } from "./scan/inventory.ts";

/**
 * The license and notice files in the folders from the crate's own up to the top of its repository, nearest first.
 * Paths are relative to the repository; for a local crate, to the crate.
 */
export async function surroundingCandidates(project: Project, crate: Crate, threshold: number): Promise<Candidate[]> {
  // What a cache happens to hold must not decide what an offline run writes.
  if (crate.source.kind === "registry" && project.network.offline) return [];
  const [candidates = []] = await project.store.derive([crate], {
    key: `attribution-surroundings-${SCAN_VERSION} ${threshold}`,
    async compute(own): Promise<Candidate[]> {
      const repository = await repositoryOf(project, crate, own).catch((error) => {
        if (!(error instanceof UnknownOrigin)) throw error;
      });
      if (!repository) return [];
      const { files, packagePath } = repository;
      const folders = foldersUpFrom(packagePath);
      const all = files.list(depthOf(packagePath) + 2).map(({ path }) => path);
      const paths = folders.flatMap((folder) => all.filter((path) => folderOf(path) === folder && isWanted(path)));
      const { readCandidates } = await import("./scan/read-candidates.ts");
      const found = readCandidates(files, paths, threshold);
      if (crate.source.kind !== "path") return found;
      return found.map((file) => ({ ...file, path: posix.relative(`/${packagePath}`, `/${file.path}`) }));
    },
    isValid: areCandidates,
  });
  return candidates;
}

function foldersUpFrom(path: string): string[] {
  const names = path.split("/").filter((name) => name !== "" && name !== ".");
  return [...names.map((_, dropped) => names.slice(0, names.length - dropped).join("/")), ""];
}

function isWanted(path: string): boolean {
  return isLicenseName(path) || isNoticeName(path);
}
