import { Failure } from "../../../base/failure.ts";
import { formatSize } from "../../../base/files/limits.ts";
import type { CrateFile, CrateFiles } from "../../../project/registry/crate-store.ts";
import { depthOf } from "../../files/own-files.ts";
import { readLicenseField } from "../field.ts";
import {
  isCode,
  isLicenseName,
  isNoticeName,
  isReadmeName,
  MAX_DOCUMENT_BYTES,
  readDocument,
  textOf,
} from "../finder.ts";
import { type Prefilter, prefilterFor } from "./prefilter.ts";
import { licensesLike, partsOf, recognise } from "./recognise.ts";
import type { Candidate, CrateTexts, Document, LicenseFile } from "./results.ts";

/** `license` is the field in the crate's manifest. */
export function scanTexts(
  files: CrateFiles,
  scanned: readonly CrateFile[],
  license: string | undefined,
  threshold: number,
): CrateTexts {
  // A crate that states its licenses is used under those alone, so no other text is looked for in its sources.
  const stated = readLicenseField(license ?? "").expression?.terms.map(({ id }) => id);
  const prefilter = prefilterFor(stated, threshold);
  const licenseFiles = scanned.flatMap((file) => asLicenseFile(files, file, prefilter, threshold) ?? []);
  // A COPYRIGHT file that is a license's text is shown if that license is chosen; a NOTICE file always is.
  const isLicenseText = (path: string): boolean =>
    isLicenseName(path) && licenseFiles.some((file) => file.path === path);
  const notices = scanned
    .filter(({ path }) => isNoticeName(path) && !isLicenseText(path))
    .flatMap((file) => asNotice(files, file) ?? []);
  return { licenseFiles, notices };
}

function asNotice(files: CrateFiles, file: CrateFile): Document | undefined {
  if (file.size > MAX_DOCUMENT_BYTES) {
    throw new Failure(
      `${file.path} of ${files.location} is larger than the limit of ${formatSize(MAX_DOCUMENT_BYTES)}`,
      {
        remedy: "check that it is a notice; `max-depth` in about.toml keeps subfolders out of the search",
      },
    );
  }
  const text = readDocument(files, file.path);
  return text === undefined ? undefined : { path: file.path, text };
}

function promisingText(files: CrateFiles, file: CrateFile, prefilter: Prefilter): string | undefined {
  const { path, linkTarget } = file;
  // The usual files are always scored: they are few, and may be in an encoding that the prefilter cannot read.
  if (isLicenseName(path) && depthOf(path) === 1) return readDocument(files, path);
  const content = linkTarget !== undefined || prefilter.admitsSize(file.size) ? files.read(path) : undefined;
  return content && prefilter.admitsSize(content.length) && prefilter.admits(content) ? textOf(content) : undefined;
}

function asLicenseFile(
  files: CrateFiles,
  file: CrateFile,
  prefilter: Prefilter,
  threshold: number,
): LicenseFile | undefined {
  const { path } = file;
  const text = promisingText(files, file, prefilter);
  if (text === undefined) return undefined;
  const found = recognise(text, threshold);
  if (!found || found.isHeader) return undefined;
  const parts = isCode(path) ? partsOf(text, threshold) : [];
  return { path, text, id: found.id, ...(parts.length === 1 && { excerpt: parts[0]?.text }) };
}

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
