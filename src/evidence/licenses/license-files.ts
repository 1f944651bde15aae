import { posix } from "node:path";
import { Cache } from "../../base/cache/cache.ts";
import { groupBy } from "../../base/group-by.ts";
import type { Package } from "../../project/cargo/package.ts";
import type { Project } from "../../project/graph/project.ts";
import type { CrateFiles, Derivation } from "../../project/registry/crate-store.ts";
import { EXAMINER, type Examination, isExamination } from "./examination.ts";

/** A file that should hold a license. */
export interface LicenseFile extends Examination {
  readonly path: string;
}

export interface FileSearch {
  readonly crate: Package;
  /** To be read besides those with a usual name. */
  readonly namedPaths: readonly string[];
}

type Examine = (content: Buffer) => Promise<Examination>;

const MAX_REMEMBERED_SIZE = 256 * 1024;

/** For each crate, its license files in path order. */
export async function findLicenseFiles(
  { store, environment }: Project,
  searches: readonly FileSearch[],
): Promise<Map<Package, readonly LicenseFile[]>> {
  const examine = examiner(new Cache(environment));
  const found = new Map<Package, readonly LicenseFile[]>();
  for (const batch of groupBy(searches, ({ namedPaths }) => JSON.stringify(namedPaths)).values()) {
    const crates = batch.map(({ crate }) => crate);
    const results = await store.derive(crates, licenseFilesWith(batch[0]?.namedPaths ?? [], examine));
    for (const [index, crate] of crates.entries()) found.set(crate, results[index] ?? []);
  }
  return found;
}

function licenseFilesWith(namedPaths: readonly string[], examine: Examine): Derivation<LicenseFile[]> {
  return {
    key: `${EXAMINER} ${JSON.stringify(namedPaths)}`,
    compute: (files) => readLicenseFiles(files, namedPaths, examine),
    isValid: (stored): stored is LicenseFile[] =>
      Array.isArray(stored) && stored.every((file) => typeof file?.path === "string" && isExamination(file)),
  };
}

async function readLicenseFiles(
  files: CrateFiles,
  namedPaths: readonly string[],
  examine: Examine,
): Promise<LicenseFile[]> {
  const named = namedPaths.map((path) => posix.normalize(path.replaceAll("\\", "/")));
  const usual = files.list(1).flatMap(({ path }) => (/^(?:LICENSE|COPYING)/.test(path) ? [path] : []));
  const results: LicenseFile[] = [];
  for (const path of [...new Set([...usual, ...named])].sort()) {
    const content = files.read(path);
    if (content) results.push({ path, ...(await examine(content)) });
    else if (named.includes(path)) results.push({ path });
  }
  return results;
}

/** A local crate's files are read on every run. Keeping results by the whole content spares it loading the detector. */
function examiner(cache: Cache): Examine {
  const examined = new Map<string, Promise<Examination>>();
  const examineOnce = async (key: string, content: Buffer): Promise<Examination> => {
    const stored = cache.recall("license-texts", key);
    if (isExamination(stored)) return stored;
    const examination = (await import("./examine.ts")).examine(content);
    if (content.length <= MAX_REMEMBERED_SIZE) cache.remember("license-texts", key, examination);
    return examination;
  };
  return (content) => {
    const key = `${EXAMINER} ${content.toString("latin1")}`;
    const examination = examined.get(key) ?? examineOnce(key, content);
    examined.set(key, examination);
    return examination;
  };
}
