import type { Cache } from "../cache/cache.ts";
import type { Pack } from "../cache/pack.ts";
import type { Scratch } from "../cache/scratch.ts";
import type { CargoConfig } from "../cargo/config.ts";
import type { Environment } from "../environment.ts";
import type { Network } from "../net/network.ts";
import type { Batches } from "./batches.ts";

/** What all parts of one store share. */
export interface StoreContext {
  readonly environment: Environment;
  readonly cargoConfig: CargoConfig;
  readonly network: Network;
  readonly cache: Cache;
  readonly pack: Pack;
  readonly scratch: Scratch;
  readonly batches: Batches;
  /** Milliseconds for which an index entry counts as current. */
  readonly refreshInterval: number;
}
