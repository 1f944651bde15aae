import { Failure } from "../../../base/failure.ts";
import { displayUrl } from "../../../base/net/address.ts";
import { osvExportOf, osvUrlsOf } from "../../../checks/advisories/databases.ts";
import { RUSTSEC_URL } from "../../../evidence/advisories/rustsec/location.ts";
import type { CheckName } from "../../../policy/diagnostics/diagnostic.ts";
import { canonicalUrl } from "../../../project/cargo/source.ts";
import type { Project } from "../../../project/graph/project.ts";
import type { Report } from "../../../report/report.ts";
import type { LoadedPolicy } from "../load-policy.ts";
import { type RunOptions, runChecks } from "../run-checks.ts";

export interface Rerun {
  readonly today: LoadedPolicy;
  readonly options: Omit<RunOptions, "checks"> & { readonly checks: readonly CheckName[] };
  /** Hears of each check that cannot be completed. The report leaves that one out. */
  giveUp(error: unknown, check: CheckName): undefined;
}

/** Runs today's checks under an earlier policy, each on its own, and closes the project. */
export async function rerun(
  project: Project,
  earlier: LoadedPolicy,
  { today, options, giveUp }: Rerun,
): Promise<Report> {
  const run = async (check: CheckName): Promise<Report> => {
    const readsOwnDatabases = check === "advisories" && !options.advisoryDatabases?.length;
    const loaded = readsOwnDatabases ? withTodaysDatabases(earlier, today) : earlier;
    const takesAliases = osvUrlsOf(earlier.policy.advisories).length > 0;
    return runChecks(project, loaded, { ...options, takesAliases, checks: [check] });
  };
  const runs = options.checks.map((check) => run(check).catch((error) => giveUp(error, check)));
  const outcomes = await Promise.all(runs).finally(() => project.store.close());
  const reports = outcomes.flatMap((outcome) => outcome ?? []);
  return {
    project,
    diagnostics: reports.flatMap(({ diagnostics }) => diagnostics),
    stats: reports.flatMap(({ stats }) => stats),
  };
}

/** The earlier policy, reading today's copies of its advisory databases. One that only today's policy names is a new rule. */
function withTodaysDatabases(earlier: LoadedPolicy, today: LoadedPolicy): LoadedPolicy {
  const known = new Set(databasesOf(earlier).map(canonicalUrl));
  const dbUrls = databasesOf(today).filter((url) => known.has(canonicalUrl(url)));
  if (dbUrls.length === 0) throw new Failure("its policy names none of today's advisory databases");
  const { dbPath, maximumDbStaleness } = today.policy.advisories;
  const before = earlier.policy.advisories;
  const osvUrl = osvExportOf(before) && osvExportOf(today.policy.advisories);
  const osvFeeds = today.policy.advisories.osvFeeds.filter((url) => before.osvFeeds.includes(url));
  const advisories = { ...before, dbPath, dbUrls, maximumDbStaleness, osv: osvUrl !== undefined, osvUrl, osvFeeds };
  return { ...earlier, policy: { ...earlier.policy, advisories } };
}

/** Lists the sources of advisories that only the earlier policy names. A mirror of the export stands for the export. */
export function droppedSources(earlier: LoadedPolicy, today: LoadedPolicy): string[] {
  const [before, now] = [earlier.policy.advisories, today.policy.advisories];
  const kept = new Set(databasesOf(today).map(canonicalUrl));
  return [
    ...databasesOf(earlier).filter((url) => !kept.has(canonicalUrl(url))),
    ...(osvExportOf(now) ? [] : [osvExportOf(before) ?? []].flat()),
    ...before.osvFeeds.filter((url) => !osvUrlsOf(now).includes(url)),
  ].map((url) => displayUrl(url));
}

function databasesOf({ policy: { advisories } }: LoadedPolicy): readonly string[] {
  return advisories.dbUrls.length > 0 ? advisories.dbUrls : [RUSTSEC_URL];
}
