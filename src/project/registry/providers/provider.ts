import type { Manifest, Package, PackageFacts, Summary } from "../../cargo/package.ts";
import type { CrateFiles, Release } from "../crate-store.ts";

/** A value that is on this machine comes at once, without a promise. */
export type Eventually<T> = T | Promise<T>;

/** A provider is one kind of place that packages come from. */
export interface Provider {
  summary(wanted: Package): Eventually<Summary>;
  files(wanted: Package): Eventually<CrateFiles>;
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
  release(wanted: Package): Eventually<Release | undefined>;
  versions(name: string, insist: boolean): Eventually<readonly Release[] | undefined>;
}
