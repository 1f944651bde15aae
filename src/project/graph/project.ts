import type { Environment } from "../../base/environment.ts";
import type { Network } from "../../base/net/network.ts";
import type { CargoConfig } from "../cargo/config.ts";
import type { Lockfile } from "../cargo/lockfile.ts";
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
