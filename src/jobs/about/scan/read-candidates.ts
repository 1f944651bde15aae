import type { CrateFiles } from "../../../project/registry/crate-store.ts";
import { readDocument } from "./decode.ts";
import { isReadmeName } from "./file-names.ts";
import { licensesLike, partsOf, recognise } from "./recognise.ts";
import type { Candidate, Document } from "./results.ts";

/** A file this close to one license has no room for another. */
const PLAIN_SCORE = 0.98;
/** The search for parts is slow, and a license has at least a grant or a disclaimer. */
const LEGAL_WORDS = /warrant|permission|redistribut/i;

/** A file with the same content as an earlier one is left out. */
export function readCandidates(files: CrateFiles, paths: readonly string[], threshold: number): Candidate[] {
  const pathsByText = new Map<string, string>();
  for (const path of paths) {
    const text = readDocument(files, path);
    if (text !== undefined && !pathsByText.has(text)) pathsByText.set(text, path);
  }
  return [...pathsByText].flatMap(([text, path]) =>
    isReadmeName(path) ? fromReadme({ path, text }, threshold) : fromLicenseFile({ path, text }, threshold),
  );
}

function fromReadme(file: Document, threshold: number): Candidate[] {
  const parts = LEGAL_WORDS.test(file.text) ? partsOf(file.text, threshold) : [];
  return parts.length > 0 ? [{ ...file, alike: [], parts }] : [];
}

function fromLicenseFile(file: Document, threshold: number): Candidate {
  const whole = recognise(file.text, threshold);
  const parts = whole && whole.score >= PLAIN_SCORE ? [] : partsOf(file.text, threshold);
  if (!whole || whole.isHeader) return { ...file, headerOf: whole?.id, alike: [], parts };
  return { ...file, id: whole.id, alike: licensesLike(file.text, threshold), parts };
}
