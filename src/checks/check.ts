import type { Base } from "../evidence/changes/base.ts";
import type { Diagnostic } from "../policy/diagnostics/diagnostic.ts";
import type { Project } from "../project/graph/project.ts";

/** What a run asks of the checks, beyond the policy. Whether it is offline is told by the project's network. */
export interface CheckOptions {
  /** Absolute paths of advisory databases to use as they are, in place of the configured ones. */
  readonly advisoryDatabases?: readonly string[];
  /** Leaves the advisory databases and the std replacement data as they are, though the run is online. */
  readonly disableFetch?: boolean;
  /** Fetches also what was fetched a moment ago. */
  readonly refresh?: boolean;
  /** Only those exemptions count that the vet store in this directory has too. */
  readonly earlierStore?: string | undefined;
  /** The review judges what has changed since this. */
  readonly base?: Base | undefined;
}

/** Gives its diagnostics in the same order on every run, and throws a `Failure` if it cannot be completed. */
export type Check<Config> = (project: Project, config: Config, options: CheckOptions) => Promise<Diagnostic[]>;
