import type { Environment } from "../../base/environment.ts";
import type { Network } from "../../base/net/network.ts";
import type { CargoConfig } from "../cargo/config.ts";
import type { Lockfile } from "../cargo/lockfile.ts";
import type { Dependency, Package } from "../cargo/package.ts";
import type { Workspace } from "../cargo/workspace.ts";
import type { CrateStore } from "../registry/crate-store.ts";
import type { CrateGraph } from "./crate.ts";
import type { Resolution } from "./resolution.ts";

/** This holds a workspace and the services that fetch data about its crates. */
export interface ProjectBase {
  readonly environment: Environment;
  readonly cargoConfig: CargoConfig;
  readonly network: Network;
  readonly store: CrateStore;
  readonly workspace: Workspace;
}

export interface Project extends ProjectBase {
  /** The lockfile is absent only for saved `cargo metadata` output with none beside it. */
  readonly lockfile: Lockfile | undefined;
  readonly graph: CrateGraph;
  /** The graph was made with these. */
  readonly options: GraphOptions & { readonly metadataPath?: string | undefined };
  /** Resolves the lockfile with every feature of every member on every platform, however `graph` was narrowed. */
  withAllFeatures(): Promise<Resolution>;
}

export interface Target {
  readonly triple: string;
  /** `cfg(target_feature = ...)` holds for these values. */
  readonly features: readonly string[];
}

/** These options say which part of a workspace the graph covers. */
export interface GraphOptions {
  /** Makes every member a root, also when the manifest is a package's. */
  readonly workspace?: boolean;
  /** An empty or absent list means every platform. */
  readonly targets?: readonly Target[];
  /** The targets say which platforms matter, not that Cargo is given `--target`. */
  readonly targetsArePolicy?: boolean;
  /** The entries are Cargo package ids. */
  readonly exclude?: readonly string[];
  readonly features?: readonly string[];
  readonly allFeatures?: boolean;
  readonly noDefaultFeatures?: boolean;
  readonly excludeDev?: boolean;
  readonly excludeUnpublished?: boolean;
  /** Keeps only what Cargo really compiles. */
  readonly exact?: boolean;
  /** Under `exact`, build-time dependencies are judged for this triple. The default is this machine's. */
  readonly host?: string;
  /** Drops further edges, with the features that only they request. */
  readonly dropsEdge?: (dependent: Package, declaration: Dependency, isMember: boolean) => boolean;
}
