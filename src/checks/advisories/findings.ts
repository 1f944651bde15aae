import type { Project } from "../../graph/project.ts";
import type { CheckOptions } from "../check.ts";
import type { AdvisoriesConfig } from "./config.ts";
import { openDatabases } from "./databases.ts";
import { type Judged, judgeMatches } from "./ignores.ts";
import { findMatches, isInReach } from "./matches.ts";

/** The advisories that the check reports, ignored or not, as data. */
export async function findAdvisories(
  project: Project,
  config: AdvisoriesConfig,
  options: CheckOptions,
): Promise<Judged[]> {
  const databases = await openDatabases(project, config, options);
  const matches = findMatches(project.graph, databases, config.affectedCopies !== "allow");
  return judgeMatches(
    project,
    config,
    matches.filter((match) => !match.advisory.withdrawn && isInReach(match, config)),
  );
}
