import { homedir } from "node:os";
import { resolve } from "node:path";
import type { Environment } from "../base/environment.ts";
import { Failure } from "../base/failure.ts";
import { type LoadedPolicy, loadPolicy } from "../jobs/check/load-policy.ts";
import { openProject } from "../jobs/check/open-project.ts";
import { InvalidConfig } from "../policy/config/read.ts";
import { findManifest } from "../project/cargo/find-manifest.ts";
import type { Project } from "../project/graph/project.ts";
import { diagnosticOf } from "../report/failure.ts";
import { DenyError } from "./error.ts";
import { plainDiagnostic } from "./plain-data.ts";
import type { GraphOptions } from "./types.ts";

const ignore = (): void => undefined;

function environmentOf({ cwd = ".", env = process.env, onLog = ignore }: GraphOptions): Environment {
  return {
    cwd: resolve(cwd),
    home: homedir(),
    platform: process.platform,
    architecture: process.arch,
    variables: env,
    now: new Date(),
    log: onLog,
    startTask: () => ({ advance: ignore, finish: ignore }),
  };
}

/** Opens the workspace for as long as `use` runs, and turns a failure into the library's error. */
export async function withProject<T>(
  options: GraphOptions,
  use: (project: Project, loaded: LoadedPolicy) => T | Promise<T>,
): Promise<T> {
  let project: Project | undefined;
  try {
    const environment = environmentOf(options);
    const manifestPath = findManifest(environment.cwd, options.manifestPath);
    const loaded = await loadPolicy(environment, {
      manifestPath,
      configPath: options.config,
      offline: options.offline,
    });
    const targets = options.targets?.map((triple) => ({ triple, features: [] }));
    project = await openProject(environment, { ...options, manifestPath, targets }, loaded.policy.graph);
    return await use(project, loaded);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const causes = error instanceof InvalidConfig ? error.diagnostics : [diagnosticOf(error)];
    throw new DenyError(error.message, causes.map(plainDiagnostic));
  } finally {
    await project?.store.close();
  }
}
