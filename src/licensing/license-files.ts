import { posix } from "node:path";
import type { Package } from "../cargo/package.ts";
import { groupBy } from "../graph/group-by.ts";
import type { CrateFiles, CrateStore, Derivation } from "../registry/crate-store.ts";

/** A file that should hold a license. Which one it resembles is a fact; whether that is enough is the policy's call. */
export interface LicenseFile {
  readonly path: string;
  /** Absent if the crate names the file but does not have it. */
  readonly hash?: number;
  readonly match?: { readonly id: string; readonly score: number };
}

export interface FileSearch {
  readonly crate: Package;
  /** To be read besides those with a usual name. */
  readonly namedPaths: readonly string[];
}

/** For each crate, its license files in path order. */
export async function findLicenseFiles(
  store: CrateStore,
  searches: readonly FileSearch[],
): Promise<Map<Package, readonly LicenseFile[]>> {
  const found = new Map<Package, readonly LicenseFile[]>();
  for (const batch of groupBy(searches, ({ namedPaths }) => JSON.stringify(namedPaths)).values()) {
    const crates = batch.map(({ crate }) => crate);
    const results = await store.derive(crates, licenseFilesWith(batch[0]?.namedPaths ?? []));
    for (const [index, crate] of crates.entries()) found.set(crate, results[index] ?? []);
  }
  return found;
}

/** The number in the key must go up whenever detection or its license list changes. */
function licenseFilesWith(namedPaths: readonly string[]): Derivation<LicenseFile[]> {
  return {
    key: `license-files-1 ${JSON.stringify(namedPaths)}`,
    compute: (files) => readLicenseFiles(files, namedPaths),
    isValid: (stored): stored is LicenseFile[] => Array.isArray(stored) && stored.every(isLicenseFile),
  };
}

async function readLicenseFiles(files: CrateFiles, namedPaths: readonly string[]): Promise<LicenseFile[]> {
  const named = namedPaths.map((path) => posix.normalize(path.replaceAll("\\", "/")));
  const usual = files.list(1).flatMap(({ path }) => (/^(?:LICENSE|COPYING)/.test(path) ? [path] : []));
  const results: LicenseFile[] = [];
  for (const path of [...new Set([...usual, ...named])].sort()) {
    const content = files.read(path);
    if (content) results.push({ path, ...(await import("./identify.ts")).identify(content) });
    else if (named.includes(path)) results.push({ path });
  }
  return results;
}

function isLicenseFile(stored: Partial<LicenseFile> | null): boolean {
  if (typeof stored?.path !== "string") return false;
  const { hash = 0, match } = stored;
  const hasValidMatch = match === undefined || (typeof match?.id === "string" && typeof match.score === "number");
  return Number.isInteger(hash) && hasValidMatch;
}
