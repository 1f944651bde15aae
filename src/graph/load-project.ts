import { dirname, join, resolve as resolvePath } from "node:path";
import { Cache } from "../cache/cache.ts";
import { Pack } from "../cache/pack.ts";
import { loadCargoConfig } from "../cargo/config.ts";
import { findManifest } from "../cargo/find-manifest.ts";
import { type Lockfile, parseLockfile } from "../cargo/lockfile.ts";
import { loadWorkspace, type Workspace } from "../cargo/workspace.ts";
import type { Environment } from "../environment.ts";
import { Failure } from "../failure.ts";
import { readTextFile, readTextFileIfPresent } from "../files/text-file.ts";
import { createNetwork } from "../net/network.ts";
import { openCrateStore } from "../registry/open-store.ts";
import type { TextFile } from "../toml/place.ts";
import { rememberingParser } from "../toml/remembered-documents.ts";
import { UnknownFeature } from "./activation.ts";
import { buildGraph, filterPlatform } from "./build-graph.ts";
import type { GraphOptions } from "./options.ts";
import type { Project, ProjectBase } from "./project.ts";
import type { Resolution } from "./resolution.ts";
import { resolve } from "./resolve.ts";
import { StaleLockfile } from "./stale-lockfile.ts";

export interface ProjectOptions extends GraphOptions {
  /** Relative to the working directory; the nearest `Cargo.toml` by default. */
  readonly manifestPath?: string | undefined;
  /** Never lets Cargo refresh the lockfile. */
  readonly locked?: boolean | undefined;
  readonly offline?: boolean | undefined;
  /** Saved `cargo metadata` output to take the resolution from. */
  readonly metadataPath?: string | undefined;
  /** Milliseconds for which what was fetched counts as fresh; 0 refreshes everything. */
  readonly refreshInterval?: number | undefined;
  /** Used in place of the lockfile on disk, and never refreshed. */
  readonly lockfile?: TextFile | undefined;
  /** For a temporary copy of a workspace: the path of the original's lockfile, whose cache it then shares. */
  readonly cacheScope?: string | undefined;
}

export interface ResolvedProject extends ProjectBase {
  readonly lockfile: Lockfile;
  readonly resolution: Resolution;
}

/** The caller closes the project's store. */
export function loadProject(environment: Environment, options: ProjectOptions): Promise<Project> {
  return withProjectBase(environment, options, async (base) => {
    if (options.metadataPath !== undefined) return fromSavedMetadata(base, options.metadataPath, options);
    const { lockfile, resolution } = await resolveProject(base, options);
    if (options.exact) {
      const { buildExactGraph } = await import("./exact/build-exact-graph.ts");
      const graph = await buildExactGraph(base, lockfile, options);
      return { ...base, lockfile, graph: { ...graph, resolvedPackages: resolution.packages } };
    }
    const graph = await buildGraph(base, await filterPlatform(base, resolution, options), options);
    return { ...base, lockfile, graph };
  });
}

/** The workspace as `cargo metadata` resolves it, before roots, targets and kinds narrow it to a graph. */
export function loadResolution(environment: Environment, options: ProjectOptions): Promise<ResolvedProject> {
  return withProjectBase(environment, options, (base) => resolveProject(base, options));
}

async function withProjectBase<T>(
  environment: Environment,
  options: ProjectOptions,
  load: (base: ProjectBase) => Promise<T>,
): Promise<T> {
  const manifestPath = findManifest(environment.cwd, options.manifestPath);
  const cargoConfig = loadCargoConfig(environment, dirname(manifestPath));
  const documents = new Pack(new Cache(environment), manifestPath).table("manifests");
  const workspace = await loadWorkspace(manifestPath, cargoConfig, rememberingParser(documents));
  const network = createNetwork(environment, cargoConfig, { offline: options.offline ?? false });
  const store = openCrateStore({
    environment,
    cargoConfig,
    network,
    scope: options.cacheScope ?? lockfilePathOf(workspace),
    refreshInterval: options.refreshInterval,
  });
  try {
    const loaded = await load({ environment, cargoConfig, workspace, network, store });
    if (options.cacheScope === undefined) documents.save();
    return loaded;
  } catch (error) {
    await store.close();
    throw error;
  }
}

async function fromSavedMetadata(base: ProjectBase, path: string, options: GraphOptions): Promise<Project> {
  if (options.exact) {
    throw new Failure("saved metadata does not tell what is really compiled", {
      remedy: "drop --metadata-path, or switch off --exact and graph.exact",
    });
  }
  const { readSavedMetadata } = await import("./saved-metadata.ts");
  const file = readTextFileIfPresent(lockfilePathOf(base.workspace));
  const lockfile = file && parseLockfile(file);
  const resolution = readSavedMetadata(readTextFile(resolvePath(base.environment.cwd, path)), base.workspace, lockfile);
  return { ...base, lockfile, graph: await buildGraph(base, resolution, options) };
}

/** As `loadResolution`, for a workspace that is open already. */
export async function resolveProject(base: ProjectBase, options: ProjectOptions): Promise<ResolvedProject> {
  const { environment, workspace, store, network } = base;
  const attempt = async (): Promise<ResolvedProject> => {
    const lockfile = parseLockfile(options.lockfile ?? readLockfile(lockfilePathOf(workspace)));
    return { ...base, lockfile, resolution: await resolve({ workspace, lockfile, store, options }) };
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

function lockfilePathOf({ directory }: Workspace): string {
  return join(directory, "Cargo.lock");
}

function readLockfile(path: string): TextFile {
  const file = readTextFileIfPresent(path);
  if (!file) throw new StaleLockfile(`${path} does not exist`);
  return file;
}
