import { Failure } from "../../base/failure.ts";
import type { Database } from "../../evidence/advisories/database.ts";
import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import type { Project } from "../../project/graph/project.ts";
import type { CheckOptions } from "../check.ts";
import { reportMatch } from "./affected.ts";
import type { AdvisoriesConfig } from "./config.ts";
import { readDatabases } from "./databases.ts";
import { judgeGraph } from "./findings.ts";
import { missingDependents } from "./ignores.ts";
import { needsReleases } from "./solution.ts";
import { unusedIgnores, withdrawn } from "./stale-ignores.ts";
import { publishedVersions } from "./upgrade.ts";
import { checkYanks, type Releases, unreadableIndex } from "./yanks.ts";

export async function checkAdvisories(
  project: Project,
  config: AdvisoriesConfig,
  options: CheckOptions,
): Promise<Diagnostic[]> {
  const [fromDatabases, fromIndex] = await Promise.all([
    readDatabases(project, config, options, (databases) => checkMatches(project, config, databases)),
    checkReleases(project, config),
  ]);
  return fromDatabases.concat(fromIndex);
}

async function checkMatches(project: Project, config: AdvisoriesConfig, databases: Database[]): Promise<Diagnostic[]> {
  const judged = await judgeGraph(project, config, databases);
  const fixable = judged.filter(needsReleases);
  const versions = await publishedVersions(
    project.store,
    config.disableYankChecking ? [] : fixable.map(({ crate }) => crate),
  );
  return [
    ...judged.flatMap((each) =>
      each.advisory.withdrawn ? withdrawn(each) : reportMatch(each, config, versions.get(each.crate)),
    ),
    ...missingDependents(config, judged),
    ...unusedIgnores(config, judged, databases),
  ];
}

/** The rules that go by the registries' indexes. */
async function checkReleases(project: Project, config: AdvisoriesConfig): Promise<Diagnostic[]> {
  const { disableYankChecking, releaseAge } = config;
  const releases = disableYankChecking && !releaseAge ? new Map() : await lookUpReleases(project);
  if (releases instanceof Failure) return [unreadableIndex(releases)];
  const yanks = await checkYanks(project.store, config, disableYankChecking ? new Map() : releases);
  if (!releaseAge) return yanks;
  const { checkReleaseAge } = await import("./release-age.ts");
  return yanks.concat(await checkReleaseAge(project, releaseAge, releases, config.unusedIgnoredAdvisory));
}

/** Offline, only files on this machine can be at fault, and the advisories can still be checked without them. */
async function lookUpReleases({ graph, store, network }: Project): Promise<Releases | Failure> {
  const crates = graph.crates.filter(({ source }) => source.kind === "registry");
  try {
    const releases = await store.releases(crates);
    return new Map(crates.map((crate, index) => [crate, releases[index]]));
  } catch (error) {
    if (network.offline && error instanceof Failure) return error;
    throw error;
  }
}
