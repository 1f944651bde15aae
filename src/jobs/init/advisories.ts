import { Failure } from "../../base/failure.ts";
import { advisoriesSection } from "../../checks/advisories/config.ts";
import { findAdvisories } from "../../checks/advisories/findings.ts";
import { mayBeCopy } from "../../checks/advisories/matches.ts";
import type { CheckOptions } from "../../checks/check.ts";
import { DAY } from "../../evidence/advisories/calendar.ts";
import { readConfig } from "../../policy/config/read.ts";
import { defaultSetting } from "../../policy/config/setting.ts";
import type { Crate } from "../../project/graph/crate.ts";
import type { Project } from "../../project/graph/project.ts";
import { obstacleOf, switchLine } from "./switches.ts";

const MINIMUM_DAYS = 3;

export async function draftAdvisories(project: Project, options: CheckOptions): Promise<string[]> {
  const minimumAge = { minimum: `P${MINIMUM_DAYS}D` };
  return [
    "[advisories]",
    "# A vulnerability always fails the check. To accept one for a while:",
    '# ignore = [{ id = "RUSTSEC-2020-0071", reason = "why it does no harm here", expiry = "YYYY-MM-DD" }]',
    switchLine(
      "affected-copies",
      "deny",
      "git, patched and vendored copies of affected crates",
      await copyObstacle(project, options),
    ),
    switchLine(
      "release-age",
      minimumAge,
      "versions too new for anyone to have noticed an attack",
      await ageObstacle(project),
    ),
  ];
}

async function copyObstacle(project: Project, options: CheckOptions): Promise<string | undefined> {
  const isPublished = ({ source }: Crate): boolean => source.kind === "registry" && source.isCratesIo;
  if (!project.graph.crates.some((crate) => !isPublished(crate) && mayBeCopy(crate))) return undefined;
  const { value: trial } = readConfig(advisoriesSection, defaultSetting({ "affected-copies": "deny" }));
  try {
    return obstacleOf((await findAdvisories(project, trial, options)).filter(({ isCopy }) => isCopy).length);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    project.environment.log("info", error.message);
    return "there was no advisory database to try it on";
  }
}

async function ageObstacle({ graph, store, environment }: Project): Promise<string | undefined> {
  const releases = await store.releases(graph.crates.filter(({ source }) => source.kind === "registry"));
  const ages = releases.map((release) => environment.now.getTime() - Date.parse(release?.publishedAt ?? ""));
  if (ages.some(Number.isNaN)) return "not every version's date is known";
  return obstacleOf(ages.filter((age) => age < MINIMUM_DAYS * DAY).length);
}
