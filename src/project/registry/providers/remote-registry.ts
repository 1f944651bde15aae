import { existsSync } from "node:fs";
import { join, sep } from "node:path";
import type { CacheTables } from "../../../base/cache/tables.ts";
import { stampOf, statIfPresent } from "../../../base/files/read.ts";
import { getOrInsert } from "../../../base/memoize.ts";
import type { Package, Summary } from "../../cargo/package.ts";
import { isSameSource, isSameSourceId, type RegistrySource, type Source } from "../../cargo/source.ts";
import { lazy } from "../../lazy.ts";
import { andThen } from "../batches.ts";
import { type CargoFolders, cargoFolders } from "../cargo-folders.ts";
import type { Archive } from "../contents/archive-files.ts";
import { DirectoryFiles } from "../contents/directory-files.ts";
import type { StoreContext } from "../context.ts";
import type { CrateFiles, Release } from "../crate-store.ts";
import type { Demand } from "../index/freshness.ts";
import { type IndexRecord, releaseOf } from "../index/record.ts";
import { requireRecord } from "../index/records.ts";
import { RemoteIndex } from "../index/remote-index.ts";
import type { ArchivePlaces } from "../remote/obtain-archive.ts";
import { ArchiveProvider, stemOf } from "./archive-provider.ts";
import type { Catalogue, Eventually } from "./provider.ts";

export class RemoteRegistry extends ArchiveProvider implements Catalogue {
  readonly index: RemoteIndex;
  private readonly registry: RegistrySource;
  private unpackedCrates: UnpackedCrates | undefined;
  private archiveFolders: readonly string[] | undefined;

  constructor(context: StoreContext, registry: RegistrySource) {
    super(context);
    this.registry = registry;
    this.index = new RemoteIndex(context, registry);
  }

  /** Cargo keeps an unpacked copy when its version is published anew, so the checksum alone does not stand for it. */
  identity(wanted: Package): string | undefined {
    const stamp = this.cargoSources().stampOf(stemOf(wanted));
    return wanted.checksum && stamp ? `${wanted.checksum} ${stamp}` : wanted.checksum;
  }

  override summary(wanted: Package): Eventually<Summary> {
    const summary = super.summary(wanted);
    if (isSameSource(wanted.source, this.registry)) return summary;
    return andThen(summary, (found) => seenThrough(this.registry, wanted.source, found));
  }

  location(wanted: Package): string {
    const { ownName, cargoPaths } = this.placesOf(wanted);
    const onDisk = this.unpacked(wanted) ?? cargoPaths.find((path) => existsSync(path));
    return onDisk ?? this.context.cache.pathOf(ownName) ?? `${stemOf(wanted)}.crate`;
  }

  release(wanted: Package, demand: Demand): Eventually<Release | undefined> {
    return andThen(
      this.index.currentRecord(wanted, demand),
      (record) => record && releaseOf(wanted.version, requireRecord(record, wanted, this.index.label)),
    );
  }

  versions(name: string, demand: Demand): Eventually<Release[] | undefined> {
    return this.index.releases(name, demand);
  }

  prefetch(wanted: Package): Eventually<unknown> {
    return this.unpacked(wanted) ?? this.archive(wanted).then(() => undefined);
  }

  protected record(wanted: Package): Eventually<IndexRecord> {
    return this.index.record(wanted);
  }

  protected open(wanted: Package, readsAll: boolean): Eventually<CrateFiles> {
    const directory = this.unpacked(wanted);
    if (directory !== undefined) return new DirectoryFiles(directory, directory);
    return this.archive(wanted).then(async (archive) =>
      (await lazy.archiveFiles()).openArchive(archive, stemOf(wanted), readsAll),
    );
  }

  private unpacked(wanted: Package): string | undefined {
    return this.cargoSources().directoryOf(stemOf(wanted));
  }

  private cargoSources(): UnpackedCrates {
    const { tables, cargoConfig } = this.context;
    this.unpackedCrates ??= new UnpackedCrates(tables, cargoFolders(cargoConfig.home, "src", this.registry));
    return this.unpackedCrates;
  }

  private async archive(wanted: Package): Promise<Archive> {
    const { obtainArchive } = await lazy.obtainArchive();
    const { name, version, source } = wanted;
    const pinned = { name, version, source, checksum: await this.checksumOf(wanted) };
    return obtainArchive(this.context, this.index, this.placesOf(pinned), pinned);
  }

  private placesOf(wanted: Package): ArchivePlaces {
    this.archiveFolders ??= cargoFolders(this.context.cargoConfig.home, "cache", this.registry).paths;
    const fileName = `${stemOf(wanted)}.crate`;
    return {
      ownName: `crates/${wanted.checksum?.replace(/\W/g, "").slice(0, 16)}-${fileName}`,
      cargoPaths: this.archiveFolders.map((folder) => join(folder, fileName)),
    };
  }
}

/** A dependency that names the mirror itself is on the source that the mirror replaces. */
function seenThrough(mirror: RegistrySource, replaced: Source, summary: Summary): Summary {
  const isOnMirror = (source: Source | undefined): boolean => source !== undefined && isSameSourceId(source, mirror);
  if (!summary.dependencies.some(({ source }) => isOnMirror(source))) return summary;
  const dependencies = summary.dependencies.map((dependency) =>
    isOnMirror(dependency.source) ? { ...dependency, source: replaced } : dependency,
  );
  return { dependencies, features: summary.features };
}

/** Finds the crates of one registry that Cargo has unpacked, which are the files that it builds on this machine. */
export class UnpackedCrates {
  private readonly tables: CacheTables;
  private readonly folders: readonly string[];
  private readonly tableName: string;
  /** This changes whenever a crate is unpacked or removed. */
  private readonly listing: string;
  private readonly found = new Map<string, { directory: string; stamp: string }>();

  constructor(tables: CacheTables, { paths, areCertain }: CargoFolders) {
    this.tables = tables;
    this.folders = areCertain ? paths : [];
    this.tableName = `unpacked ${this.folders.join()}`;
    this.listing = this.folders
      .flatMap((folder) => statIfPresent(folder) ?? [])
      .map(stampOf)
      .join();
  }

  /** `stem` is `NAME-VERSION`. */
  directoryOf(stem: string): string | undefined {
    const directory = this.find(stem)?.directory;
    return directory !== undefined && existsSync(`${directory}/Cargo.toml`) ? directory : undefined;
  }

  /** Tells one unpacking of a crate from another; empty if there is none. A warm run looks at no crate for it. */
  stampOf(stem: string): string {
    if (this.folders.length === 0) return "";
    const table = this.tables.table<string>(this.tableName);
    const remembered = table.get(stem, this.listing);
    if (remembered !== undefined) return remembered;
    const stamp = this.find(stem)?.stamp;
    const isUnderWay = !stamp && this.folders.some((folder) => existsSync(folder + sep + stem));
    if (!isUnderWay) table.set(stem, stamp ?? "", this.listing);
    return stamp ?? "";
  }

  private find(stem: string): { directory: string; stamp: string } | undefined {
    const known = this.found.get(stem);
    if (known) return known;
    for (const folder of this.folders) {
      const directory = folder + sep + stem;
      // Cargo writes this mark last, and unpacks a crate again if it is empty.
      const mark = statIfPresent(`${directory}/.cargo-ok`);
      if (mark?.size) return getOrInsert(this.found, stem, () => ({ directory, stamp: stampOf(mark) }));
    }
    return undefined;
  }
}
