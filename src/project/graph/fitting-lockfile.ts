import { join } from "node:path";
import { readTextFileIfPresent } from "../../base/files/text-file.ts";
import type { TextFile } from "../../base/place.ts";
import { parseLockfile } from "../cargo/lockfile.ts";
import type { Workspace } from "../cargo/workspace.ts";
import { UnknownFeature } from "./activation.ts";
import { checkLocalFit } from "./lock-fit.ts";
import { LockedGraph } from "./locked-graph.ts";
import type { ProjectBase } from "./project.ts";
import { StaleLockfile } from "./stale-lockfile.ts";

export interface LockfileOptions {
  /** Never lets Cargo refresh the lockfile. */
  readonly locked?: boolean | undefined;
  /** Used in place of the lockfile on disk, and never refreshed. */
  readonly lockfile?: TextFile | undefined;
}

/** Runs `use` on the lockfile, and once more if it proves stale and Cargo has refreshed it. */
export async function withFittingLockfile<T>(
  { environment, workspace, store, network }: ProjectBase,
  options: LockfileOptions,
  use: (graph: LockedGraph) => Promise<T>,
): Promise<T> {
  const attempt = async (): Promise<T> => {
    const graph = new LockedGraph(workspace, parseLockfile(options.lockfile ?? readLockfile(workspace)));
    checkLocalFit(graph);
    await graph.loadSummaries(store);
    return use(graph);
  };
  try {
    return await attempt();
  } catch (error) {
    if (options.locked || options.lockfile || !(error instanceof StaleLockfile || error instanceof UnknownFeature))
      throw error;
    const { runCargo } = await import("../cargo/run-cargo.ts");
    const args = ["update", "--workspace", ...(network.offline ? ["--offline"] : [])];
    if (!(await runCargo(environment, workspace.manifestPath, args))) throw error;
    environment.log("warn", `${error.message}; Cargo has refreshed it`);
    return attempt();
  }
}

export function lockfilePathOf({ directory }: Workspace): string {
  return join(directory, "Cargo.lock");
}

function readLockfile(workspace: Workspace): TextFile {
  const path = lockfilePathOf(workspace);
  const file = readTextFileIfPresent(path);
  if (!file) throw new StaleLockfile(`${path} does not exist`);
  return file;
}
