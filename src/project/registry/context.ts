import type { Cache } from "../../base/cache/cache.ts";
import type { Downloads } from "../../base/cache/marks.ts";
import type { Scratch } from "../../base/cache/scratch.ts";
import type { CacheTables } from "../../base/cache/tables.ts";
import type { Environment } from "../../base/environment.ts";
import type { Network } from "../../base/net/network.ts";
import type { CargoConfig } from "../cargo/config.ts";
import type { Batches } from "./batches.ts";

/** All parts of one store share this. */
export interface StoreContext {
  readonly environment: Environment;
  readonly cargoConfig: CargoConfig;
  /** Returns the configuration that names credential providers. */
  loginConfig(): CargoConfig;
  readonly network: Network;
  readonly cache: Cache;
  readonly downloads: Downloads;
  readonly tables: CacheTables;
  readonly scratch: Scratch;
  readonly batches: Batches;
  /** An index entry counts as current for this many milliseconds, and no older one will do. Mostly it is unset. */
  readonly refreshInterval: number | undefined;
}
