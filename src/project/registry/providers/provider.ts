import type { Manifest, Package, PackageFacts, Summary } from "../../cargo/package.ts";
import type { CrateFiles, Release } from "../crate-store.ts";

/** There at once if it is on this machine. */
export type Eventually<T> = T | Promise<T>;

/** One kind of place that packages come from. */
export interface Provider {
  summary(wanted: Package): Eventually<Summary>;
  files(wanted: Package): Eventually<CrateFiles>;
  location(wanted: Package): Eventually<string>;
  manifest(wanted: Package): Eventually<Manifest>;
  facts(wanted: Package): Eventually<PackageFacts>;
  /** A key that stands for the package's files for ever; undefined where people edit them. */
  identity(wanted: Package): string | undefined;
  /** Makes the package available offline. */
  prefetch(wanted: Package): Eventually<unknown>;
}

/** What a registry says today. */
export interface Catalogue {
  release(wanted: Package): Eventually<Release | undefined>;
  versions(name: string, insist: boolean): Eventually<readonly Release[] | undefined>;
}
