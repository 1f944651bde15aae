import { Cache } from "../../base/cache/cache.ts";
import { decodeText } from "../../base/files/decode.ts";
import { groupBy } from "../../base/group-by.ts";
import { getOrInsert } from "../../base/memoize.ts";
import type { Package } from "../../project/cargo/package.ts";
import type { Project } from "../../project/graph/project.ts";
import type { CrateReader } from "../../project/registry/crate-store.ts";
import { lazy } from "../lazy.ts";
import { licenseHashes } from "./clarification.ts";
import { asListed, findLicenseFiles } from "./finder.ts";

/** Which license a file resembles is a fact; whether that is enough is for the policy to say. */
interface Examination {
  /** Only a file that is missing has no hash. */
  readonly hash?: number;
  readonly match?: { readonly id: string; readonly score: number };
}

export interface ExaminedFile extends Examination {
  readonly path: string;
}

export interface FileSearch {
  readonly crate: Package;
  /** These are read besides the files with a usual name. */
  readonly namedPaths: readonly string[];
}

type Examine = (content: Buffer) => Promise<Examination>;

const MAX_REMEMBERED_SIZE = 256 * 1024;

/** Returns each crate's license files in path order. */
export async function examineLicenseFiles(
  { store, environment }: Project,
  searches: readonly FileSearch[],
): Promise<Map<Package, readonly ExaminedFile[]>> {
  const examine = rememberingExaminer(new Cache(environment));
  const found = new Map<Package, readonly ExaminedFile[]>();
  for (const batch of groupBy(searches, ({ namedPaths }) => JSON.stringify(namedPaths)).values()) {
    const crates = batch.map(({ crate }) => crate);
    const results = await store.read(crates, licenseFilesReader(batch[0]?.namedPaths.map(asListed) ?? [], examine));
    for (const [index, crate] of crates.entries()) found.set(crate, results[index] ?? []);
  }
  return found;
}

function licenseFilesReader(named: readonly string[], examine: Examine): CrateReader<ExaminedFile[]> {
  return {
    key: `license-files ${JSON.stringify(named)}`,
    async read(files): Promise<ExaminedFile[]> {
      const paths = findLicenseFiles(files.list(1), "verdict", named).sort();
      const results: ExaminedFile[] = [];
      for (const { path, content } of paths.map((path) => ({ path, content: files.read(path) }))) {
        if (content) results.push({ path, ...(await examine(content)) });
        else if (named.includes(path)) results.push({ path });
      }
      return results;
    },
  };
}

/** A local crate's files are read on every run. Keeping results by the whole content spares it loading the detector. */
function rememberingExaminer(cache: Cache): Examine {
  const examined = new Map<string, Promise<Examination>>();
  return (content) => {
    if (content.length > MAX_REMEMBERED_SIZE) return examineContent(content);
    const text = content.toString("latin1");
    return getOrInsert(examined, text, () => cache.memoize("license-texts", text, () => examineContent(content)));
  };
}

async function examineContent(content: Buffer): Promise<Examination> {
  const { detectLicense } = await lazy.detection();
  const text = decodeText(content).replaceAll("\r\n", "\n");
  const detection = detectLicense(text.endsWith("\n") ? text : `${text}\n`);
  return { hash: licenseHashes(content)[0], match: detection && { id: detection.id, score: detection.score } };
}
