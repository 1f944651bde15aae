import type { Dependency, Package } from "../cargo/package.ts";

export interface Target {
  readonly triple: string;
  /** The values for which `target_feature` holds. */
  readonly features: readonly string[];
}

/** Which part of a workspace the graph covers. */
export interface GraphOptions {
  /** Makes every member a root, also when the manifest is a package's. */
  readonly workspace?: boolean;
  /** None means every platform. */
  readonly targets?: readonly Target[];
  /** The targets say which platforms matter, not that Cargo is given `--target`. */
  readonly targetsArePolicy?: boolean;
  /** Cargo package ids. */
  readonly exclude?: readonly string[];
  readonly features?: readonly string[];
  readonly allFeatures?: boolean;
  readonly noDefaultFeatures?: boolean;
  readonly excludeDev?: boolean;
  readonly excludeUnpublished?: boolean;
  /** Only what Cargo really compiles. */
  readonly exact?: boolean;
  /** The triple that build-time dependencies are judged for under `exact`; this machine's by default. */
  readonly host?: string;
  /** Drops further edges, with the features that only they request. */
  readonly dropsEdge?: (dependent: Package, declaration: Dependency, isMember: boolean) => boolean;
}
