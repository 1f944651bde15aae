import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { Failure } from "../../base/failure.ts";
import { ancestors } from "../../base/files/paths.ts";
import { readTextFile, readTextFileIfPresent } from "../../base/files/read.ts";
import type { GitContext } from "../../base/git/remote.ts";
import type { TextFile } from "../../base/place.ts";
import { loadCargoConfig } from "../../project/cargo/config.ts";
import { configuredLockfilePath, LOCKFILE, parseLockfile } from "../../project/cargo/lockfile.ts";
import { refreshLockfile } from "../../project/cargo/run-cargo.ts";
import { loadWorkspace } from "../../project/cargo/workspace.ts";
import type { AuditInput } from "../../report/audit/report.ts";

/** Reads the lockfile named, else the one in Cargo's config, else the working directory's, else its workspace's. */
export async function findLockfile(context: GitContext, path: string | undefined): Promise<TextFile> {
  const { cwd } = context.environment;
  if (path !== undefined) return readTextFile(resolve(cwd, path));
  const configured = configuredLockfilePath(loadCargoConfig(context.environment, cwd));
  return readTextFileIfPresent(configured ?? join(cwd, LOCKFILE)) ?? workspaceLockfile(context);
}

/** Cargo makes the lockfile if there is only a manifest. */
async function workspaceLockfile({ environment, network }: GitContext): Promise<TextFile> {
  const remedy = "run `cargo generate-lockfile`, or name a lockfile with --file";
  const manifestPath = ancestors(environment.cwd)
    .map((directory) => join(directory, "Cargo.toml"))
    .find(existsSync);
  if (!manifestPath) throw new Failure(`there is no ${LOCKFILE} in ${environment.cwd}`, { remedy });
  const cargoConfig = loadCargoConfig(environment, environment.cwd);
  const workspace = await loadWorkspace(manifestPath, cargoConfig);
  const path = workspace.lockfilePath;
  if (!existsSync(path)) {
    const hasCargo = await refreshLockfile(environment, workspace, network.offline);
    if (!hasCargo) throw new Failure(`${path} does not exist, and Cargo is not installed to make it`, { remedy });
  }
  return readTextFile(path);
}

export function lockfileInput(file: TextFile, path: string): AuditInput {
  const { packages } = parseLockfile(file);
  // Every real lockfile lists at least the package that it is for; this is what a failed pipe leaves.
  if (packages.length === 0) {
    throw new Failure(`${path} lists no packages`, { remedy: `check that it is a ${LOCKFILE} and is complete` });
  }
  return { path, packages };
}
