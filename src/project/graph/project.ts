import type { Environment } from "../../base/environment.ts";
import type { Network } from "../../base/net/network.ts";
import type { CargoConfig } from "../cargo/config.ts";
import type { Lockfile } from "../cargo/lockfile.ts";
import type { Dependency, Package } from "../cargo/package.ts";
import type { Workspace } from "../cargo/workspace.ts";
import type { CrateStore } from "../registry/crate-store.ts";
import type { CrateGraph } from "./crate.ts";
import type { Resolution } from "./resolution.ts";

/** A workspace, and the means to learn more of its crates. */
export interface ProjectBase {
  readonly environment: Environment;
  readonly cargoConfig: CargoConfig;
  readonly network: Network;
  readonly store: CrateStore;
  readonly workspace: Workspace;
}

export interface Project extends ProjectBase {
  /** Absent only for a graph from saved `cargo metadata` output with no lockfile beside it. */
  readonly lockfile: Lockfile | undefined;
  readonly graph: CrateGraph;
  /** The same lockfile with every feature of every member and on every platform, however `graph` was narrowed. */
  withAllFeatures(): Promise<Resolution>;
}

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
