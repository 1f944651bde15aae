import { basename } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import type { CargoConfig } from "./config.ts";

export const LOCKFILE = "Cargo.lock";

const KEY = ["resolver", "lockfile-path"] as const;

/** The absolute path that `resolver.lockfile-path` gives. */
export function configuredLockfilePath(config: CargoConfig): string | undefined {
  const path = config.path(KEY);
  if (path === undefined || basename(path) === LOCKFILE) return path;
  throw new Failure(`resolver.lockfile-path must lead to a file named ${LOCKFILE}, not to ${path}`, {
    place: config.placeOf(KEY),
    remedy: "correct it in Cargo's config, or in CARGO_RESOLVER_LOCKFILE_PATH",
  });
}

/** An environment in which Cargo, like this program, takes that lockfile whatever the config files say. */
export function withLockfileAt(environment: Environment, path: string): Environment {
  return { ...environment, variables: { ...environment.variables, CARGO_RESOLVER_LOCKFILE_PATH: path } };
}
