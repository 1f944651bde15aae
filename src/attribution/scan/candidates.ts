import type { CrateFiles, Derivation } from "../../registry/crate-store.ts";
import { textOf } from "./decode.ts";
import { isLicenseName, isNoticeName, isReadmeName } from "./file-names.ts";
import { areDocuments, type Document, SCAN_VERSION, type ScanOptions } from "./inventory.ts";
import { listOwnFiles } from "./listing.ts";
import type { RecognisedText } from "./recognise.ts";

/** A file that may hold a license which the first scan did not find. */
export interface Candidate extends Document {
  /** The license that it is as a whole. */
  readonly id?: string | undefined;
  readonly sections: readonly RecognisedText[];
}

/** Sections take long to find, so they are looked for only in crates that need them. */
export function candidatesOf(
  { threshold, maxDepth }: ScanOptions,
  namedPaths: readonly string[],
): Derivation<Candidate[]> {
  return {
    key: `attribution-candidates-${SCAN_VERSION} ${threshold} ${maxDepth} ${JSON.stringify(namedPaths)}`,
    async compute(files, owner): Promise<Candidate[]> {
      const paths = (await listOwnFiles(files, owner, maxDepth)).map(({ path }) => path);
      const likely = paths.filter((path) => isLicenseName(path) || isNoticeName(path) || isReadmeName(path));
      return readCandidates(files, [...new Set([...namedPaths, ...likely])], threshold);
    },
    isValid: areCandidates,
  };
}

export async function readCandidates(
  files: Pick<CrateFiles, "read">,
  paths: readonly string[],
  threshold: number,
): Promise<Candidate[]> {
  const candidates: Candidate[] = [];
  for (const path of paths) {
    const content = files.read(path);
    const text = content ? textOf(content) : "";
    // A README holds a license only if it has a disclaimer or a grant, and the search for one is slow.
    const isReadme = isReadmeName(path) && !isLicenseName(path);
    if (!(isReadme ? /warrant|permission|redistribut/i : /\S/).test(text)) continue;
    const { sectionsIn, wholeLicenseIn } = await import("./recognise.ts");
    const sections = sectionsIn(text, threshold);
    if (!isReadme || sections.length > 0)
      candidates.push({ path, text, id: wholeLicenseIn(text, threshold), sections });
  }
  return candidates;
}

export function areCandidates(stored: unknown): stored is Candidate[] {
  return areDocuments(stored) && Array.isArray(stored) && stored.every(({ sections }) => Array.isArray(sections));
}
