import { dirname, resolve as resolvePath } from "node:path";
import { Cache } from "../../base/cache/cache.ts";
import { CacheTables } from "../../base/cache/tables.ts";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { readTextFile, readTextFileIfPresent } from "../../base/files/read.ts";
import { rememberingParser } from "../../base/toml/parse.ts";
import { loadCargoConfig } from "../cargo/config.ts";
import { type Lockfile, parseLockfile } from "../cargo/lockfile.ts";
import { createNetwork } from "../cargo/network.ts";
import { findManifest, loadWorkspace } from "../cargo/workspace.ts";
import { lazy } from "../lazy.ts";
import { openCrateStore } from "../registry/store.ts";
import { assembleGraph } from "./assemble.ts";
import { outlineGraph } from "./build-graph.ts";
import { type LockfileOptions, withFittingLockfile } from "./fitting-lockfile.ts";
import type { GraphOptions, Project, ProjectBase } from "./project.ts";
import { rememberedOutline } from "./remembered-outline.ts";
import type { Resolution } from "./resolution.ts";
import { resolve, resolveAllFeatures } from "./resolve.ts";
import { warnOfMalformedExclusions } from "./roots.ts";

export interface ProjectOptions extends GraphOptions, LockfileOptions {
  /** The path is relative to the working directory. The default is the nearest `Cargo.toml`. */
  readonly manifestPath?: string | undefined;
  readonly offline?: boolean | undefined;
  /** The resolution is taken from this file of saved `cargo metadata` output. */
  readonly metadataPath?: string | undefined;
  /** Fetched data stays fresh for this many milliseconds, so 0 refreshes everything. */
  readonly refreshInterval?: number | undefined;
  /** A temporary copy of a workspace gives the path of the original's lockfile here, to share its cache. */
  readonly cacheScope?: string | undefined;
  /** Such a copy also names the original's manifest, whose Cargo configuration decides on logins and the network. */
  readonly originalManifestPath?: string | undefined;
}

export interface ResolvedProject extends ProjectBase {
  readonly lockfile: Lockfile;
  readonly resolution: Resolution;
}

/** The caller closes the project's store. */
export function loadProject(environment: Environment, options: ProjectOptions): Promise<Project> {
  warnOfMalformedExclusions(options, environment);
  return withProjectBase(environment, options, (base, tables) => {
    if (options.metadataPath !== undefined) return fromSavedMetadata(base, options.metadataPath, options);
    return withFittingLockfile(base, options, async (locked) => {
      const graph = options.exact
        ? await (await lazy.exactGraph()).buildExactGraph(base, locked, options)
        : assembleGraph(await rememberedOutline(base, locked, options, tables), false);
      return { ...base, lockfile: locked.lockfile, graph, options, withAllFeatures: () => resolveAllFeatures(locked) };
    });
  });
}

/** Resolves the workspace as `cargo metadata` does, before roots, targets and kinds narrow it to a graph. */
export function loadResolution(environment: Environment, options: ProjectOptions): Promise<ResolvedProject> {
  return withProjectBase(environment, options, (base) =>
    withFittingLockfile(base, options, async (locked) => {
      return { ...base, lockfile: locked.lockfile, resolution: resolve(locked, options) };
    }),
  );
}

async function withProjectBase<T>(
  environment: Environment,
  options: ProjectOptions,
  load: (base: ProjectBase, tables: CacheTables | undefined) => Promise<T>,
): Promise<T> {
  const manifestPath = findManifest(environment.cwd, options.manifestPath);
  const cargoConfig = loadCargoConfig(environment, dirname(manifestPath));
  // What is learnt of a temporary copy would never be used again.
  const tables = options.cacheScope === undefined ? new CacheTables(new Cache(environment), manifestPath) : undefined;
  const workspace = await loadWorkspace(
    manifestPath,
    cargoConfig,
    tables && rememberingParser(tables.table("manifests")),
  );
  const { originalManifestPath } = options;
  const networkConfig = originalManifestPath
    ? loadCargoConfig(environment, dirname(originalManifestPath))
    : cargoConfig;
  const network = createNetwork(environment, networkConfig, { offline: options.offline ?? false });
  const original = originalManifestPath ?? options.cacheScope;
  const store = openCrateStore({
    environment,
    cargoConfig,
    network,
    scope: options.cacheScope ?? workspace.lockfilePath,
    originalDirectory: original && dirname(original),
    refreshInterval: options.refreshInterval,
  });
  try {
    const loaded = await load({ environment, cargoConfig, workspace, network, store }, tables);
    tables?.save();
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
  const { readSavedMetadata } = await lazy.savedMetadata();
  const file = readTextFileIfPresent(base.workspace.lockfilePath);
  const lockfile = file && parseLockfile(file);
  const resolution = readSavedMetadata(readTextFile(resolvePath(base.environment.cwd, path)), base.workspace, lockfile);
  return {
    ...base,
    lockfile,
    options,
    graph: assembleGraph(await outlineGraph(base, resolution, options), false),
    // Saved metadata covers only the features that it was made with.
    withAllFeatures: () => withFittingLockfile(base, { lockfile: file, locked: true }, resolveAllFeatures),
  };
}
