import { existsSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { Failure } from "../../base/failure.ts";
import { ancestors } from "../../base/files/ancestors.ts";

/** Gives the absolute path of the given manifest, or else of the nearest one in or above the working directory. */
export function findManifest(cwd: string, given?: string): string {
  if (given !== undefined) return checkGivenManifest(resolve(cwd, given));
  const found = ancestors(cwd)
    .map((directory) => join(directory, "Cargo.toml"))
    .find((path) => existsSync(path));
  if (found) return found;
  throw new Failure(`there is no Cargo.toml in ${cwd} or any directory above it`, {
    remedy: "run this inside a Rust project, or pass --manifest-path",
  });
}

function checkGivenManifest(path: string): string {
  const remedy = "pass the path of a file named Cargo.toml to --manifest-path";
  if (!existsSync(path)) throw new Failure(`${path} does not exist`, { remedy });
  if (basename(path) !== "Cargo.toml" || !statSync(path).isFile())
    throw new Failure(`${path} is not a manifest`, { remedy });
  return path;
}
