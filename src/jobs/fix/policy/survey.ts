import type { Environment } from "../../../base/environment.ts";
import { Failure } from "../../../base/failure.ts";
import { realPathOf } from "../../../base/files/paths.ts";
import type { Project } from "../../../project/graph/project.ts";
import { type LoadedPolicy, readPolicy } from "../../check/load-policy.ts";
import { openProject } from "../../check/open-project.ts";
import { type GovernedRun, governedRuns } from "./governed.ts";
import type { PolicyWork } from "./revision.ts";

export interface Seen<T> {
  /** This names the run. */
  readonly name: string;
  readonly result: T;
}

/** Looks at every run that the policy governs, as if the file held `text`. All texts must select the same graph. */
export type Survey = <T>(
  text: string,
  look: (project: Project, loaded: LoadedPolicy) => Promise<T>,
) => Promise<Seen<T>[]>;

/** Gives what `use` concludes, or the Failure that says why not every governed workspace could be seen. */
export async function withSurvey<T>(work: PolicyWork, use: (survey: Survey) => Promise<T>): Promise<T | Failure> {
  // The user asked about one run, and has heard its warnings.
  const environment: Environment = { ...work.environment, log: (_, text) => work.environment.log("debug", text) };
  const projects = new Map<GovernedRun, Project>();

  async function open(run: GovernedRun, text: string): Promise<[Project, LoadedPolicy]> {
    const isItself = realPathOf(run.file.path) === realPathOf(work.policy.path);
    const request = { ...run.request, draft: { path: work.policy.path, text } };
    const loaded = await readPolicy(environment, request, isItself ? { path: run.file.path, text } : run.file);
    const project = projects.get(run) ?? (await openProject(environment, run.request, loaded.policy.graph));
    projects.set(run, project);
    return [project, loaded];
  }

  try {
    const runs = await governedRuns({ ...work, environment });
    return await use(async (text, look) => {
      const seen = [];
      for (const run of runs) {
        try {
          seen.push({ name: run.name, result: await look(...(await open(run, text))) });
        } catch (error) {
          throw error instanceof Failure ? new Failure(`${run.name} cannot be checked: ${error.message}`) : error;
        }
      }
      return seen;
    });
  } catch (error) {
    if (error instanceof Failure) return error;
    throw error;
  } finally {
    for (const project of projects.values()) await project.store.close();
  }
}
