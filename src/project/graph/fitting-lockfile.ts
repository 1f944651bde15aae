import { join } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { readTextFileIfPresent } from "../../base/files/read.ts";
import { displayUrl } from "../../base/net/address.ts";
import type { TextFile } from "../../base/place.ts";
import type { CargoConfig } from "../cargo/config.ts";
import { LOCKFILE, type Lockfile, parseLockfile } from "../cargo/lockfile.ts";
import { type GitSource, isSameSourceId } from "../cargo/source.ts";
import type { Workspace } from "../cargo/workspace.ts";
import { lazy } from "../lazy.ts";
import { originOf } from "../registry/replacement.ts";
import { UnknownFeature } from "./activation.ts";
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

/**
 * Cargo keeps one checkout for each repository and reference. If the lockfile names two commits of one, it builds all
 * their packages from whichever it loaded last, also under `--locked`. A vendor directory leaves no such doubt.
 */
function checkOneCommitEach({ file, packages }: Lockfile, config: CargoConfig): void {
  const firsts: { name: string; source: GitSource }[] = [];
  for (const { name, version, source, place } of packages) {
    if (source?.kind !== "git") continue;
    const first = firsts.find((other) => isSameSourceId(other.source, source));
    if (!first) firsts.push({ name, source });
    else if (first.source.commit !== source.commit && originOf(source, config).kind === "git") {
      throw new Failure(`${file.path} takes ${first.name} and ${name} from two commits of ${displayUrl(source.url)}`, {
        place,
        notes: ["Cargo builds both from one of the two, so the lockfile does not tell which code to check"],
        remedy: `run \`cargo update ${name}@${version}\`, which moves them to one commit, and commit Cargo.lock`,
      });
    }
  }
}
