import type { CrateStore, Derivation } from "../../../project/registry/crate-store.ts";
import { isLicenseName, isNoticeName, isReadmeName } from "./file-names.ts";
import { listOwnFiles, withoutOwnOutput } from "./own-files.ts";
import type { Candidate, CrateScan, ScanOptions } from "./results.ts";

/** The first scan, which every crate gets. License detection is loaded only if the cache has no result. */
export function crateScanOf(store: CrateStore, options: ScanOptions): Derivation<CrateScan> {
  return {
    key: `attribution-inventory ${options.threshold} ${options.maxDepth}`,
    compute: async (files, owner) => (await import("./scan-crate.ts")).scanCrate(store, files, owner, options),
    isValid: (stored): stored is CrateScan => {
      const { record, licenseFiles, notices }: Partial<CrateScan> = stored ?? {};
      return Array.isArray(record?.targets) && areDocuments(licenseFiles) && areDocuments(notices);
    },
  };
}

function areDocuments(stored: unknown): boolean {
  return (
    Array.isArray(stored) && stored.every((item) => typeof item?.path === "string" && typeof item.text === "string")
  );
}

/** The second scan finds licenses inside files. It is slow, so only a crate that lacks a text gets it. */
export function candidatesOf(
  { threshold, maxDepth, outputPath }: ScanOptions,
  namedPaths: readonly string[],
): Derivation<Candidate[]> {
  return {
    key: `attribution-candidates ${threshold} ${maxDepth} ${JSON.stringify(namedPaths)}`,
    async compute(files, owner): Promise<Candidate[]> {
      const paths = (await listOwnFiles(files, owner, maxDepth)).map(({ path }) => path);
      const likely = paths.filter((path) => isLicenseName(path) || isNoticeName(path) || isReadmeName(path));
      const { readCandidates } = await import("./read-candidates.ts");
      return readCandidates(
        withoutOwnOutput(files, owner, outputPath),
        [...new Set([...namedPaths, ...likely])],
        threshold,
      );
    },
    isValid: areCandidates,
  };
}

export function areCandidates(stored: unknown): stored is Candidate[] {
  return (
    Array.isArray(stored) &&
    areDocuments(stored) &&
    stored.every(({ alike, parts }) => Array.isArray(alike) && Array.isArray(parts))
  );
}
