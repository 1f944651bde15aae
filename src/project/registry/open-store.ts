import { Cache } from "../../base/cache/cache.ts";
import { Scratch } from "../../base/cache/scratch.ts";
import { CacheTables } from "../../base/cache/tables.ts";
import type { Environment } from "../../base/environment.ts";
import type { Network } from "../../base/net/network.ts";
import { refreshInterval } from "../../base/net/refresh.ts";
import { type CargoConfig, loadCargoConfig } from "../cargo/config.ts";
import { Batches } from "./batches.ts";
import type { CrateStore } from "./crate-store.ts";
import { RegistryStore } from "./store.ts";

export interface StoreOptions {
  readonly environment: Environment;
  readonly cargoConfig: CargoConfig;
  /** A copy of a workspace, such as an earlier revision, names its original, which alone decides on logins. */
  readonly originalDirectory?: string | undefined;
  /** The network is closed with the store. */
  readonly network: Network;
  /** Names the workspace, such as by its lockfile's path: what is learnt of its crates is kept together. */
  readonly scope?: string | undefined;
  /** An index entry counts as current for this many milliseconds, whatever the user's setting. */
  readonly refreshInterval?: number | undefined;
}

/** The store reads nothing until it is asked. */
export function openCrateStore(options: StoreOptions): CrateStore {
  const { environment, cargoConfig, network, originalDirectory } = options;
  const cache = new Cache(environment);
  return new RegistryStore({
    environment,
    cargoConfig,
    loginConfig: () => (originalDirectory ? loadCargoConfig(environment, originalDirectory) : cargoConfig),
    network,
    cache,
    tables: new CacheTables(cache, options.scope ?? ""),
    scratch: new Scratch(),
    batches: new Batches(environment),
    refreshInterval: options.refreshInterval ?? refreshInterval(environment),
  });
}
