import { Failure } from "../../base/failure.ts";
import type { AdvisoryDatabase } from "../../evidence/advisories/database.ts";
import { lookUpReleases } from "../../evidence/advisories/releases.ts";
import { type Diagnostic, inDoubt } from "../../policy/diagnostics/diagnostic.ts";
import type { Project } from "../../project/graph/project.ts";
import type { CheckOptions } from "../check.ts";
import { needsReleases, reportMatch } from "./affected.ts";
import type { AdvisoriesConfig } from "./config.ts";
import { readDatabases, unreadSourcesOf } from "./databases.ts";
import { judgeGraph } from "./findings.ts";
import { missingDependents, unusedIgnores, withdrawn } from "./ignores.ts";
import { checkReleaseAge } from "./release-age.ts";
import { publishedVersions } from "./upgrade.ts";
import { checkYanks, unreadableIndex } from "./yanks.ts";

export async function checkAdvisories(
  project: Project,
  config: AdvisoriesConfig,
  options: CheckOptions,
): Promise<Diagnostic[]> {
  const [fromDatabases, fromIndex] = await Promise.all([
    readDatabases(project, config, options, (databases) => checkMatches(project, config, options, databases)),
    checkReleases(project, config),
  ]);
  return fromDatabases.concat(fromIndex);
}

async function checkMatches(
  project: Project,
  config: AdvisoriesConfig,
  options: CheckOptions,
  databases: AdvisoryDatabase[],
): Promise<Diagnostic[]> {
  const judged = await judgeGraph(project, config, databases);
  const fixable = judged.filter(needsReleases);
  const versions = await publishedVersions(
    project.store,
    config.disableYankChecking ? [] : fixable.map(({ crate }) => crate),
  );
  const diagnostics = [
    ...judged.flatMap((each) =>
      each.advisory.withdrawn ? withdrawn(each) : reportMatch(each, config, versions.get(each.crate)),
    ),
    ...missingDependents(config, judged),
    ...unusedIgnores(config, judged, databases),
  ];
  return unreadSourcesOf(config, options).length > 0 ? diagnostics.map(doubtIfUnused) : diagnostics;
}

/** A record that was not read may still need the entry, whatever RustSec says of the version. */
function doubtIfUnused(diagnostic: Diagnostic): Diagnostic {
  const { unusedEntry } = diagnostic;
  const remedy = "remove it if a run that reads the policy's OSV sources says so too";
  return unusedEntry ? { ...diagnostic, ...inDoubt(unusedEntry, remedy) } : diagnostic;
}

/** Runs the rules that go by the registries' indexes. */
async function checkReleases(project: Project, config: AdvisoriesConfig): Promise<Diagnostic[]> {
  const { disableYankChecking, maximumDbStaleness, releaseAge } = config;
  // Offline, only files on this machine can be at fault, and the advisories can still be checked without them.
  const releases =
    disableYankChecking && !releaseAge
      ? new Map()
      : await lookUpReleases(
          project.store,
          project.graph.crates,
          project.network.offline,
          maximumDbStaleness.milliseconds,
        );
  if (releases instanceof Failure) return [unreadableIndex(releases)];
  const yanks = await checkYanks(project, config, disableYankChecking ? new Map() : releases);
  if (!releaseAge) return yanks;
  return yanks.concat(await checkReleaseAge(project, releaseAge, releases, config.unusedIgnoredAdvisory));
}
