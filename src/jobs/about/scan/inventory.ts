import type { CrateStore, Derivation } from "../../../project/registry/crate-store.ts";
import type { PackageRecord } from "../records/package.ts";

export interface ScanOptions {
  /** The least score, from 0 to 1, at which a text counts as a license's. */
  readonly threshold: number;
  /** How many levels of a crate are searched; 1 is its top directory alone. */
  readonly maxDepth: number | undefined;
  /** The absolute path of the file that is being written or checked. */
  readonly outputPath?: string | undefined;
}

export interface Document {
  /** Relative to the package's directory, with `/`. */
  readonly path: string;
  readonly text: string;
}

/** A file that is, taken as a whole, the text of one license. */
export interface LicenseFile extends Document {
  readonly id: string;
  /** The license alone, if the file is source code that consists mostly of it. */
  readonly excerpt?: string;
}

/** What attribution needs from the files of every crate. */
export interface Inventory {
  readonly record: PackageRecord;
  readonly licenseFiles: readonly LicenseFile[];
  readonly notices: readonly Document[];
}

export function inventoryOf(store: CrateStore, options: ScanOptions): Derivation<Inventory> {
  return {
    key: `attribution-inventory ${options.threshold} ${options.maxDepth}`,
    compute: async (files, owner) => (await import("./take-inventory.ts")).takeInventory(store, files, owner, options),
    isValid: (stored): stored is Inventory => {
      const { record, licenseFiles, notices }: Partial<Inventory> = stored ?? {};
      return Array.isArray(record?.targets) && areDocuments(licenseFiles) && areDocuments(notices);
    },
  };
}

export function areDocuments(stored: unknown): boolean {
  return (
    Array.isArray(stored) && stored.every((item) => typeof item?.path === "string" && typeof item.text === "string")
  );
}
