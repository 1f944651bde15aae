import type { Package } from "../../cargo/package.ts";
import { readLicenseField } from "../../licensing/field.ts";
import type { CrateFile, CrateFiles, CrateStore } from "../../registry/crate-store.ts";
import { packageRecord } from "../records/package.ts";
import { DISCOVERY_DEPTH } from "../records/targets.ts";
import { textOf } from "./decode.ts";
import { depthOf, isLicenseName, isNoticeName } from "./file-names.ts";
import type { Inventory, LicenseFile, ScanOptions } from "./inventory.ts";
import { listOwnFiles } from "./listing.ts";
import { sectionsIn, wholeLicenseIn } from "./recognise.ts";
import { type Sieve, sieveFor } from "./sieve.ts";

export async function takeInventory(
  store: CrateStore,
  files: CrateFiles,
  owner: Package,
  { threshold, maxDepth = Number.POSITIVE_INFINITY }: ScanOptions,
): Promise<Inventory> {
  const [manifest] = await store.manifests([owner]);
  if (!manifest) throw new RangeError(`no manifest for ${owner.name}`);
  const listed = await listOwnFiles(files, owner, Math.max(maxDepth, DISCOVERY_DEPTH));
  const scanned = listed.filter(({ path }) => depthOf(path) <= maxDepth);
  // A crate that states its licenses is used under those alone, so no other text is looked for in its sources.
  const stated = readLicenseField(manifest.facts.license ?? "").expression?.terms.map(({ id }) => id);
  const sieve = sieveFor(stated, threshold);
  const licenseFiles = scanned.flatMap((file) => asLicenseFile(files, file, sieve, threshold) ?? []);
  const notices = scanned.flatMap(({ path }) => {
    const content = isNoticeName(path) && !licenseFiles.some((file) => file.path === path) && files.read(path);
    return content && content.length > 0 ? [{ path, text: textOf(content) }] : [];
  });
  const paths = listed.map(({ path }) => path);
  return { record: packageRecord(owner, manifest, paths), licenseFiles, notices };
}

function asLicenseFile(files: CrateFiles, file: CrateFile, sieve: Sieve, threshold: number): LicenseFile | undefined {
  const { path } = file;
  const isNamed = isLicenseName(path);
  const content = isNamed || file.size <= sieve.maxBytes ? files.read(path) : undefined;
  if (!content || !(isNamed || sieve.passes(content))) return undefined;
  const text = textOf(content);
  const id = wholeLicenseIn(text, threshold);
  if (id === undefined) return undefined;
  const sections = isNamed ? [] : sectionsIn(text, threshold);
  return { path, text, id, ...(sections.length === 1 && { excerpt: sections[0]?.text }) };
}
