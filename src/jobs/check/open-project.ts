import type { Environment } from "../../base/environment.ts";
import type { GraphConfig } from "../../policy/config/graph.ts";
import { loadProject, type ProjectOptions } from "../../project/graph/load-project.ts";
import type { Project } from "../../project/graph/project.ts";

export interface ProjectRequest extends ProjectOptions {
  /** The path is absolute. */
  readonly manifestPath: string;
}

/** Requested targets and features replace the policy's, exclusions add to it, and a switch is on if either says so. */
export function openProject(environment: Environment, request: ProjectRequest, config?: GraphConfig): Promise<Project> {
  return loadProject(environment, {
    ...request,
    workspace: request.workspace || config?.workspace,
    targets: request.targets?.length ? request.targets : config?.targets,
    targetsArePolicy: !request.targets?.length,
    features: request.features?.length ? request.features : config?.features,
    exclude: [...(config?.exclude ?? []), ...(request.exclude ?? [])],
    allFeatures: request.allFeatures || config?.allFeatures,
    noDefaultFeatures: request.noDefaultFeatures || config?.noDefaultFeatures,
    excludeDev: request.excludeDev || config?.excludeDev,
    excludeUnpublished: request.excludeUnpublished || config?.excludeUnpublished,
    exact: request.exact || config?.exact,
    host: request.host ?? config?.host,
  });
}
