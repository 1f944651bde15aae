import type { AdvisoryDatabase } from "../../evidence/advisories/database.ts";
import type { Project } from "../../project/graph/project.ts";
import type { CheckOptions } from "../check.ts";
import type { AdvisoriesConfig } from "./config.ts";
import { readDatabases } from "./databases.ts";
import { type Judged, judgeMatches } from "./ignores.ts";
import { findMatches, isInReach } from "./matches.ts";

/** Judges every match that the policy covers, including those of withdrawn advisories. */
export function judgeGraph(
  project: Project,
  config: AdvisoriesConfig,
  databases: readonly AdvisoryDatabase[],
): Promise<Judged[]> {
  const matches = findMatches(project.graph, databases, config.affectedCopies !== "allow");
  return judgeMatches(
    project,
    config,
    matches.filter((match) => isInReach(match, config)),
  );
}

/** Finds the advisories that the check reports, ignored or not. */
export async function findAdvisories(
  project: Project,
  config: AdvisoriesConfig,
  options: CheckOptions,
): Promise<Judged[]> {
  const judged = await readDatabases(project, config, options, (databases) => judgeGraph(project, config, databases));
  return judged.filter(({ advisory }) => !advisory.withdrawn);
}
