import { join } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { readTextFileIfPresent } from "../../base/files/read.ts";
import type { TextFile } from "../../base/place.ts";
import { LOCKFILE, parseLockfile } from "../cargo/lockfile.ts";
import type { Workspace } from "../cargo/workspace.ts";
import { lazy } from "../lazy.ts";
import { UnknownFeature } from "./activation.ts";
import { checkOneCommitEach } from "./git-commits.ts";
import { checkLocalFit } from "./lock-fit.ts";
import { LockedGraph, StaleLockfile } from "./locked-graph.ts";
import type { ProjectBase } from "./project.ts";

export interface LockfileOptions {
  /** If this is set, Cargo may not refresh the lockfile. */
  readonly locked?: boolean | undefined;
  /** This is used in place of the lockfile on disk, and is never refreshed. */
  readonly lockfile?: TextFile | undefined;
}

/** Runs `use` on the lockfile, and once more if it proves stale and Cargo has refreshed it. */
export async function withFittingLockfile<T>(
  { environment, cargoConfig, workspace, store, network }: ProjectBase,
  options: LockfileOptions,
  use: (graph: LockedGraph) => Promise<T>,
): Promise<T> {
  const attempt = async (): Promise<T> => {
    const graph = new LockedGraph(workspace, parseLockfile(options.lockfile ?? readLockfile(environment, workspace)));
    checkLocalFit(graph);
    checkOneCommitEach(graph.lockfile, cargoConfig);
    await graph.loadSummaries(store);
    return use(graph);
  };
  try {
    return await attempt();
  } catch (error) {
    if (options.locked || options.lockfile || !(error instanceof StaleLockfile || error instanceof UnknownFeature))
      throw error;
    const { refreshLockfile } = await lazy.runCargo();
    if (!(await refreshLockfile(environment, workspace, network.offline))) throw error;
    environment.log("warn", `${error.message}; Cargo has refreshed it`);
    return attempt();
  }
}

function readLockfile(environment: Environment, { directory, lockfilePath }: Workspace): TextFile {
  const file = readTextFileIfPresent(lockfilePath);
  if (!file) throw new StaleLockfile(`${lockfilePath} does not exist`);
  const usual = join(directory, LOCKFILE);
  if (usual !== lockfilePath && (readTextFileIfPresent(usual) ?? file).text !== file.text) {
    const reason = `resolver.lockfile-path names ${lockfilePath}`;
    environment.log("warn", `${usual} is not checked, since ${reason}; a Cargo before 1.97 would build it`);
  }
  return file;
}
