import type { AdvisoryDatabase } from "../evidence/advisories/database.ts";
import type { BaseProject } from "../evidence/changes/base.ts";
import type { Diagnostic } from "../policy/diagnostics/diagnostic.ts";
import type { Project } from "../project/graph/project.ts";

/** A run asks this of the checks, beyond the policy. The project's network tells whether it is offline. */
export interface CheckOptions {
  /** The advisory databases at these absolute paths are used as they are, in place of the configured ones. */
  readonly advisoryDatabases?: readonly string[];
  /** Ignores work by alias as with OSV on, though no OSV source is read. */
  readonly takesAliases?: boolean;
  /** Leaves the advisory databases and the std replacement data as they are, though the run is online. */
  readonly disableFetch?: boolean;
  /** Fetches also what was fetched a moment ago. */
  readonly refresh?: boolean;
  /** The workspaces of one run share this, so that each set of databases is fetched and opened once. */
  readonly openDatabases?: Map<string, Promise<AdvisoryDatabase[]>>;
  /** An exemption counts only if the vet store in this directory has it too. */
  readonly earlierStore?: string | undefined;
  /** The review judges what has changed since this. */
  readonly base?: BaseProject | undefined;
}

/** A check gives its diagnostics in the same order on every run, and throws a `Failure` if it cannot be completed. */
export type Check<Config> = (project: Project, config: Config, options: CheckOptions) => Promise<Diagnostic[]>;
