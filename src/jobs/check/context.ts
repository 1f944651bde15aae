import type { Environment } from "../../base/environment.ts";
import type { Policy } from "../../checks/policy.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import type { Project } from "../../project/graph/project.ts";
import { loadPolicy, type PolicyRequest } from "./load-policy.ts";
import { openProject, type ProjectRequest } from "./open-project.ts";
import type { Revision } from "./since/revision.ts";

export interface JobRequest extends ProjectRequest, PolicyRequest {
  /** Asks for every workspace of the repository, or for one alone. Without it the policy decides. */
  readonly allWorkspaces?: boolean | undefined;
  /** The workspaces of one run share the revision that they are compared with. */
  readonly revision?: Revision | undefined;
}

/** The command line or the library hands this to a job. */
export interface JobContext {
  readonly environment: Environment;
  /** Says which workspace and policy are meant. Throws if there is no manifest. */
  request(): JobRequest;
  /** This is the same, but names a manifest in the working directory where there is none, as at the top of some repositories. */
  start(): JobRequest;
  showWarnings(warnings: readonly Diagnostic[]): Promise<void>;
  /** The resource stays open until the caller has used the job's result. */
  closeAtEnd(resource: Closable): void;
}

export interface Closable {
  close(): void | Promise<void>;
}

/** Gives a context for a part of a job. The manifest is taken to exist. */
export function withRequest(
  context: JobContext,
  changes: Partial<JobRequest>,
  environment = context.environment,
): JobContext {
  const request = { ...context.start(), ...changes };
  return {
    environment,
    start: () => request,
    request: () => request,
    showWarnings: (warnings) => context.showWarnings(warnings),
    closeAtEnd: (resource) => context.closeAtEnd(resource),
  };
}

/** Loads the policy and shows its warnings. */
export async function policyOf(context: JobContext): Promise<Policy> {
  const { policy, warnings } = await loadPolicy(context.environment, context.request());
  if (warnings.length > 0) await context.showWarnings(warnings);
  return policy;
}

/** Opens the project that the request and the policy's `[graph]` describe. */
export async function projectOf(
  context: JobContext,
  policy?: Policy,
  changes?: Partial<ProjectRequest>,
): Promise<Project> {
  const project = await openProject(context.environment, { ...context.request(), ...changes }, policy?.graph);
  context.closeAtEnd(project.store);
  return project;
}
