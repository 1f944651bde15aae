import { Failure } from "../../../base/failure.ts";
import type { Manifest, Package, PackageFacts, Summary } from "../../cargo/package.ts";
import { andThen } from "../batches.ts";
import { DirectoryFiles } from "../contents/directory-files.ts";
import type { CrateFiles, Release } from "../crate-store.ts";
import type { Demand } from "../index/freshness.ts";

/** A value that is on this machine comes at once, without a promise. */
export type Eventually<T> = T | Promise<T>;

/** A provider is one kind of place that packages come from. */
export interface Provider {
  summary(wanted: Package): Eventually<Summary>;
  files(wanted: Package, readsAll?: boolean): Eventually<CrateFiles>;
  location(wanted: Package): Eventually<string>;
  manifest(wanted: Package): Eventually<Manifest>;
  facts(wanted: Package): Eventually<PackageFacts>;
  /** Returns a key that stands for the package's files for ever, or undefined where people edit them. */
  identity(wanted: Package): string | undefined;
  /** Makes the package available offline. */
  prefetch(wanted: Package): Eventually<unknown>;
}

/** A catalogue tells what a registry says today. */
export interface Catalogue {
  release(wanted: Package, demand: Demand): Eventually<Release | undefined>;
  versions(name: string, demand: Demand, insist: boolean): Eventually<readonly Release[] | undefined>;
}

/** Provides packages that lie in directories, where the manifest tells everything. */
export abstract class DirectoryProvider implements Provider {
  abstract manifest(wanted: Package): Eventually<Manifest>;

  summary(wanted: Package): Eventually<Summary> {
    return this.manifest(wanted);
  }

  facts(wanted: Package): Eventually<PackageFacts> {
    return andThen(this.manifest(wanted), ({ facts }) => facts);
  }

  files(wanted: Package): Eventually<CrateFiles> {
    return andThen(this.manifest(wanted), ({ directory }) => new DirectoryFiles(directory));
  }

  location(wanted: Package): Eventually<string> {
    return andThen(this.manifest(wanted), ({ directory }) => directory);
  }

  identity(_wanted: Package): string | undefined {
    return undefined;
  }

  prefetch(wanted: Package): Eventually<unknown> {
    return this.manifest(wanted);
  }
}

/** Provides packages that come with their manifest already read. */
export class PackagesOnDisk extends DirectoryProvider {
  manifest({ name, manifest }: Package): Manifest {
    if (manifest) return manifest;
    throw new Failure(`the manifest of ${name} was not found`, { remedy: "check the path of that dependency" });
  }
}
