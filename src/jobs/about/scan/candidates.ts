import type { Derivation } from "../../../project/registry/crate-store.ts";
import { isLicenseName, isNoticeName, isReadmeName } from "./file-names.ts";
import { areDocuments, type Document, type ScanOptions } from "./inventory.ts";
import { listOwnFiles } from "./listing.ts";
import { withoutOwnOutput } from "./own-output.ts";
import type { Part } from "./parts.ts";

/** A file that may hold a license which the first scan did not find. */
export interface Candidate extends Document {
  /** The license that it is as a whole. */
  readonly id?: string | undefined;
  /** The license that it only refers to. */
  readonly headerOf?: string | undefined;
  /** All licenses that it would pass for. */
  readonly alike: readonly string[];
  readonly parts: readonly Part[];
}

/** Parts take long to find, so they are looked for only in crates that need them. */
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
