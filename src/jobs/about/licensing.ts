import { readLicenseField } from "../../evidence/licenses/field.ts";
import { allOf, type Expression } from "../../evidence/spdx/expression.ts";
import type { CrateStore } from "../../project/registry/crate-store.ts";
import type { Ruling } from "./policy/policy.ts";
import { type Candidate, candidatesOf } from "./scan/candidates.ts";
import { isLicenseName } from "./scan/file-names.ts";
import { type Inventory, inventoryOf, type LicenseFile, type ScanOptions } from "./scan/inventory.ts";

/** A crate with its license, before one of the choices in that is made. */
export interface LicensedCrate extends Ruling, Inventory {
  readonly stated: Expression | undefined;
  /** What is stated, else all licenses whose texts it has; absent if there is neither. */
  readonly expression: Expression | undefined;
}

export async function findLicenses(
  store: CrateStore,
  rulings: readonly Ruling[],
  scan: ScanOptions,
): Promise<LicensedCrate[]> {
  const crates = rulings.map(({ crate }) => crate);
  const inventories = await store.derive(crates, inventoryOf(store, scan));
  const licensed: LicensedCrate[] = [];
  for (const [index, ruling] of rulings.entries()) {
    const inventory = inventories[index];
    if (!inventory) throw new RangeError(`no inventory for ${ruling.crate.name}`);
    const subject = { ...ruling, ...inventory };
    const licenseFiles = ruling.splitsFiles
      ? split(inventory.licenseFiles, await ownCandidates(store, subject, scan))
      : inventory.licenseFiles;
    const stated = ruling.expression ?? readLicenseField(inventory.record.license ?? "").expression;
    // Nothing says that the texts are alternatives, so all of them bind.
    const ids = stated ? [] : [...new Set(licenseFiles.map(({ id }) => id))].sort();
    const expression = ids.length > 0 ? allOf(ids) : stated;
    // A workaround vouches for what is found, as a clarification would.
    licensed.push({ ...subject, licenseFiles, expression, stated: ruling.splitsFiles ? expression : stated });
  }
  return licensed;
}

/** The files that the manifest or the policy says hold the crate's license. */
export function namedPathsOf({ record, namedPaths = [] }: Ruling & Inventory): string[] {
  return [record.license_file ?? [], namedPaths].flat().map((path) => path.replaceAll("\\", "/").replace(/^\.\//, ""));
}

export async function ownCandidates(
  store: CrateStore,
  subject: Ruling & Inventory,
  scan: ScanOptions,
): Promise<Candidate[]> {
  const [candidates = []] = await store.derive([subject.crate], candidatesOf(scan, namedPathsOf(subject)));
  return candidates;
}

/** Where license files hold several licenses, their parts take the place of the whole and of headers in sources. */
function split(files: readonly LicenseFile[], candidates: readonly Candidate[]): readonly LicenseFile[] {
  const mixed = candidates.filter(({ path, parts }) => isLicenseName(path) && parts.length > 1);
  if (mixed.length === 0) return files;
  return [
    ...mixed.flatMap(({ path, parts }) => parts.map((part) => ({ path, ...part }))),
    ...files.filter(({ path }) => isLicenseName(path) && !mixed.some((file) => file.path === path)),
  ];
}
