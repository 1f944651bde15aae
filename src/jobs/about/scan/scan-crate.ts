import { Failure } from "../../../base/failure.ts";
import { formatSize } from "../../../base/files/limits.ts";
import { readLicenseField } from "../../../evidence/licenses/field.ts";
import type { Package } from "../../../project/cargo/package.ts";
import type { CrateFile, CrateFiles, CrateStore } from "../../../project/registry/crate-store.ts";
import { packageRecord } from "../records/package.ts";
import { DISCOVERY_DEPTH } from "../records/targets.ts";
import { MAX_DOCUMENT_BYTES, readDocument, textOf } from "./decode.ts";
import { depthOf, isCode, isLicenseName, isNoticeName } from "./file-names.ts";
import { listOwnFiles, withoutOwnOutput } from "./own-files.ts";
import { type Prefilter, prefilterFor } from "./prefilter.ts";
import { partsOf, recognise } from "./recognise.ts";
import type { CrateScan, Document, LicenseFile, ScanOptions } from "./results.ts";

export async function scanCrate(
  store: CrateStore,
  allFiles: CrateFiles,
  owner: Package,
  { threshold, maxDepth = Number.POSITIVE_INFINITY, outputPath }: ScanOptions,
): Promise<CrateScan> {
  const [manifest] = await store.manifests([owner]);
  if (!manifest) throw new RangeError(`no manifest for ${owner.name}`);
  const files = withoutOwnOutput(allFiles, owner, outputPath);
  const listed = await listOwnFiles(files, owner, Math.max(maxDepth, DISCOVERY_DEPTH));
  const scanned = listed.filter(({ path }) => depthOf(path) <= maxDepth);
  // A crate that states its licenses is used under those alone, so no other text is looked for in its sources.
  const stated = readLicenseField(manifest.facts.license ?? "").expression?.terms.map(({ id }) => id);
  const prefilter = prefilterFor(stated, threshold);
  const licenseFiles = scanned.flatMap((file) => asLicenseFile(files, file, prefilter, threshold) ?? []);
  // A COPYRIGHT file that is a license's text is shown if that license is chosen; a NOTICE file always is.
  const isLicenseText = (path: string): boolean =>
    isLicenseName(path) && licenseFiles.some((file) => file.path === path);
  const notices = scanned
    .filter(({ path }) => isNoticeName(path) && !isLicenseText(path))
    .flatMap((file) => asNotice(files, file) ?? []);
  const paths = listed.map(({ path }) => path);
  return { record: packageRecord(owner, manifest, paths), licenseFiles, notices };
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
