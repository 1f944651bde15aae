import { getOrInsert } from "../../../base/memoize.ts";
import type { Manifest, Package, PackageFacts, Summary } from "../../cargo/package.ts";
import { andThen } from "../batches.ts";
import { publishedFacts, publishedManifest } from "../contents/published-manifest.ts";
import type { StoreContext } from "../context.ts";
import type { CrateFiles } from "../crate-store.ts";
import { type IndexRecord, summaryOf } from "../index/record.ts";
import type { Eventually, Provider } from "./provider.ts";

/** A registry has an index that describes each version, and an archive with its files. */
export abstract class ArchiveProvider implements Provider {
  protected readonly context: StoreContext;
  private readonly opened = new Map<string, Eventually<CrateFiles>>();

  constructor(context: StoreContext) {
    this.context = context;
  }

  abstract identity(wanted: Package): string | undefined;
  abstract location(wanted: Package): string;
  abstract prefetch(wanted: Package): Eventually<unknown>;
  protected abstract record(wanted: Package): Eventually<IndexRecord>;
  protected abstract open(wanted: Package, readsAll: boolean): Eventually<CrateFiles>;

  summary(wanted: Package): Eventually<Summary> {
    return andThen(this.record(wanted), summaryOf);
  }

  files(wanted: Package, readsAll = false): Eventually<CrateFiles> {
    const key = `${wanted.name} ${wanted.version} ${wanted.checksum}`;
    return getOrInsert(this.opened, key, () => this.open(wanted, readsAll));
  }

  manifest(wanted: Package): Eventually<Manifest> {
    return andThen(this.files(wanted), (files) => publishedManifest(files, this.context.cargoConfig));
  }

  facts(wanted: Package): Eventually<PackageFacts> {
    return andThen(this.files(wanted), (files) => publishedFacts(files, this.context.cargoConfig));
  }

  /** Old lockfiles may lack the checksum; the index then stands in for them, as it does for Cargo. */
  protected async checksumOf(wanted: Package): Promise<string> {
    return wanted.checksum ?? (await this.record(wanted))[0];
  }
}

export function stemOf({ name, version }: Package): string {
  return `${name}-${version}`;
}
