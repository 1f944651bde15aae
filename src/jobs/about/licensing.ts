import { readLicenseField } from "../../evidence/licenses/field.ts";
import { asListed, isLicenseName } from "../../evidence/licenses/finder.ts";
import { allOf, type Expression, type Licensee, type Term } from "../../evidence/licenses/spdx/expression.ts";
import { covers, isSatisfied } from "../../evidence/licenses/spdx/satisfaction.ts";
import { candidatesReader, textsReader } from "../../evidence/licenses/texts/readers.ts";
import type { Candidate, CrateTexts, LicenseFile, ScanOptions } from "../../evidence/licenses/texts/results.ts";
import { type PackageRecord, recordReader } from "../../evidence/metadata/package.ts";
import type { CrateStore } from "../../project/registry/crate-store.ts";
import type { CrateAttributionPolicy } from "./policy/policy.ts";

interface ScannedCrate extends CrateAttributionPolicy, CrateTexts {
  readonly record: PackageRecord;
}

/** This is a crate with its license expression, before a side of each OR is chosen. */
export interface LicensedCrate extends ScannedCrate {
  readonly stated: Expression | undefined;
  /** This is the stated expression, or else all licenses whose texts the crate has. It is absent if there is neither. */
  readonly expression: Expression | undefined;
}

export async function findLicenses(
  store: CrateStore,
  cratePolicies: readonly CrateAttributionPolicy[],
  scan: ScanOptions,
): Promise<LicensedCrate[]> {
  const crates = cratePolicies.map(({ crate }) => crate);
  const scans = await store.readTogether(crates, { texts: textsReader(store, scan), record: recordReader(store) });
  const licensed: LicensedCrate[] = [];
  for (const [index, cratePolicy] of cratePolicies.entries()) {
    const scanned = scans[index];
    if (!scanned) throw new RangeError(`no scan of ${cratePolicy.crate.name}`);
    const subject = { ...cratePolicy, ...scanned.texts, record: scanned.record };
    const licenseFiles = cratePolicy.splitsFiles
      ? split(subject.licenseFiles, await ownCandidates(store, subject, scan))
      : subject.licenseFiles;
    const stated = cratePolicy.expression ?? readLicenseField(scanned.record.license ?? "").expression;
    // Nothing says that the texts are alternatives, so all of them bind.
    const ids = stated ? [] : [...new Set(licenseFiles.map(({ id }) => id))].sort();
    const expression = ids.length > 0 ? allOf(ids) : stated;
    // For a crate in `workarounds`, the licenses that were found count as stated, like those of a clarification.
    licensed.push({ ...subject, licenseFiles, expression, stated: cratePolicy.splitsFiles ? expression : stated });
  }
  return licensed;
}

/** Lists the files that the manifest or the policy says hold the crate's license. */
export function namedPathsOf({ record, namedPaths = [] }: ScannedCrate): string[] {
  return [record.license_file ?? [], namedPaths].flat().map(asListed);
}

export async function ownCandidates(store: CrateStore, subject: ScannedCrate, scan: ScanOptions): Promise<Candidate[]> {
  const [candidates = []] = await store.read([subject.crate], candidatesReader(scan, namedPathsOf(subject)));
  return candidates;
}

/** A license file that holds several licenses is replaced by its parts. Headers in source files are then dropped. */
function split(files: readonly LicenseFile[], candidates: readonly Candidate[]): readonly LicenseFile[] {
  const mixed = candidates.filter(({ path, parts }) => isLicenseName(path) && parts.length > 1);
  if (mixed.length === 0) return files;
  return [
    ...mixed.flatMap(({ path, parts }) => parts.map((part) => ({ path, ...part }))),
    ...files.filter(({ path }) => isLicenseName(path) && !mixed.some((file) => file.path === path)),
  ];
}

/**
 * The accepted licenses under which a crate is used, most preferred first; undefined if they do not suffice.
 * Each is given up in turn, least preferred first, if the rest still satisfy the expression.
 */
export function chooseLicenses(expression: Expression, accepted: readonly Licensee[]): Licensee[] | undefined {
  const suffices = (some: readonly Licensee[]): boolean =>
    isSatisfied(expression.root, (term) => isCovered(term, some));
  let chosen = accepted.filter((licensee) => expression.terms.some((term) => covers(licensee, term)));
  if (!suffices(chosen)) return undefined;
  for (let index = chosen.length - 1; index >= 0; index--) {
    const fewer = chosen.toSpliced(index, 1);
    if (suffices(fewer)) chosen = fewer;
  }
  return chosen;
}

export function isCovered(term: Term, accepted: readonly Licensee[]): boolean {
  return accepted.some((licensee) => covers(licensee, term));
}
