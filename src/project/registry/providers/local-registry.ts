import { join, sep } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { MAX_DOWNLOAD_BYTES } from "../../../base/files/limits.ts";
import { readBytesIfPresent, stampOf, statIfPresent } from "../../../base/files/read.ts";
import { sha256Of } from "../../../base/sha256.ts";
import type { Package } from "../../cargo/package.ts";
import { lazy } from "../../lazy.ts";
import type { StoreContext } from "../context.ts";
import type { CrateFiles, Release } from "../crate-store.ts";
import { type CopyFinder, copiesIn } from "../index/copies.ts";
import { type IndexRecord, releaseOf } from "../index/record.ts";
import { checksumMismatch, recordFinder, releasesFrom, requireRecord } from "../index/records.ts";
import { ArchiveProvider, stemOf } from "./archive-provider.ts";
import type { Catalogue } from "./provider.ts";

/** A local registry is a directory of archives with an `index` folder. */
export class LocalRegistry extends ArchiveProvider implements Catalogue {
  private readonly directory: string;
  private readonly findCopy: CopyFinder;

  constructor(context: StoreContext, directory: string) {
    super(context);
    this.directory = directory;
    this.findCopy = copiesIn(join(directory, "index"), true);
  }

  /** The identity includes the archive's stamp, so that an archive that was swapped is verified again. */
  identity(wanted: Package): string | undefined {
    const stats = statIfPresent(this.location(wanted));
    return stats && wanted.checksum && `${wanted.checksum} ${stampOf(stats)}`;
  }

  location(wanted: Package): string {
    return `${this.directory}${sep}${stemOf(wanted)}.crate`;
  }

  release(wanted: Package): Release | undefined {
    const record = this.find(wanted);
    return record && releaseOf(wanted.version, record);
  }

  versions(name: string): Release[] | undefined {
    const copy = this.findCopy(name);
    return copy ? releasesFrom(this.context.tables, this.directory, copy, name) : [];
  }

  prefetch(wanted: Package): IndexRecord {
    return this.record(wanted);
  }

  protected record(wanted: Package): IndexRecord {
    return requireRecord(this.find(wanted), wanted, `the local registry ${this.directory}`);
  }

  protected async open(wanted: Package, readsAll: boolean): Promise<CrateFiles> {
    const { openArchive } = await lazy.archiveFiles();
    const location = this.location(wanted);
    const bytes = readBytesIfPresent(location, MAX_DOWNLOAD_BYTES);
    if (!bytes) throw new Failure(`${location} does not exist`, { remedy: "add the crate to the local registry" });
    const found = sha256Of(bytes);
    if (found !== (await this.checksumOf(wanted))) throw checksumMismatch(wanted, location, found);
    return openArchive({ location, bytes }, stemOf(wanted), readsAll);
  }

  private find(wanted: Package): IndexRecord | undefined {
    const copy = this.findCopy(wanted.name);
    return copy && recordFinder(this.context.tables, this.directory)(copy, wanted);
  }
}
