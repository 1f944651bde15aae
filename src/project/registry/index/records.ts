import type { CacheTable, CacheTables } from "../../../base/cache/tables.ts";
import { Failure } from "../../../base/failure.ts";
import type { Package } from "../../cargo/package.ts";
import type { Release } from "../crate-store.ts";
import type { Copy } from "./copies.ts";
import { releasesIn } from "./entry.ts";
import type { IndexRecord } from "./record.ts";

/** Finds a package's line in a copy of its entry. */
export type RecordFinder = (copy: Copy, wanted: Package) => IndexRecord | undefined;

export function recordFinder(tables: CacheTables, registryId: string): RecordFinder {
  let table: CacheTable<IndexRecord> | undefined;
  return (copy, { name, version }) => {
    table ??= tables.table(`index ${registryId}`);
    return table.memoize(`${name} ${version}`, copy.stamp, (): IndexRecord | undefined => {
      const record = copy.record(version);
      return record && [record[0], record[1], record[2], record[3], record[4], copy.stamp];
    });
  };
}

/** The list is empty if the registry has no such crate, and undefined if the copy is damaged. */
export function releasesFrom(tables: CacheTables, registryId: string, copy: Copy, name: string): Release[] | undefined {
  return tables.table<Release[]>(`versions ${registryId}`).memoize(name, copy.stamp, () => {
    const bytes = copy.read();
    const releases = bytes && releasesIn(bytes);
    return releases?.length === 0 && bytes?.length !== 0 ? undefined : releases;
  });
}

export function fitsLockfile(record: IndexRecord | undefined, { checksum }: Package): record is IndexRecord {
  return record !== undefined && (checksum === undefined || record[0] === checksum);
}

/** Returns the record, if it is there and describes the archive that was locked. */
export function requireRecord(record: IndexRecord | undefined, wanted: Package, registry: string): IndexRecord {
  const { name, version } = wanted;
  if (!record) {
    throw new Failure(`${registry} has no ${name} ${version}, which Cargo.lock names`, {
      remedy: `check that the registry is the right one and up to date, or run \`cargo update ${name}\``,
    });
  }
  if (wanted.checksum === undefined || record[0] === wanted.checksum) return record;
  throw checksumMismatch(wanted, `the index of ${registry}`, record[0]);
}

export function checksumMismatch({ name, version, checksum }: Package, where: string, found: string): Failure {
  return new Failure(`the checksum of ${name} ${version} in ${where} is not the one in Cargo.lock`, {
    notes: [`Cargo.lock has ${checksum}`, `found ${found}`],
    remedy: "find out which of the two was changed before you trust this crate",
  });
}
