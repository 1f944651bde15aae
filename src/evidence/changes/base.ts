import type { Failure } from "../../base/failure.ts";
import type { Lockfile } from "../../project/cargo/lockfile.ts";
import type { CrateStore } from "../../project/registry/crate-store.ts";

/** The base is what a project is compared with. */
export interface BaseProject {
  /** Messages call it this, as in `origin/main`. */
  readonly name: string;
  /** It is absent if the project did not exist yet, and a `Failure` if its versions are not known. */
  readonly lockfile: Lockfile | Failure | undefined;
  /** Lends a store with the base's own vendored crates and registries. This is slow. */
  withOwnStore?<T>(use: (store: CrateStore) => Promise<T>): Promise<T>;
}
