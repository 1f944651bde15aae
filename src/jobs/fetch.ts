import { dirname } from "node:path";
import { Failure } from "../base/failure.ts";
import { fetchDatabases } from "../checks/advisories/databases.ts";
import { updateReplacementData } from "../checks/bans/std-replacements/data.ts";
import { loadCargoConfig } from "../project/cargo/config.ts";
import { createNetwork } from "../project/cargo/network.ts";
import { loadResolution } from "../project/graph/load-project.ts";
import { type JobContext, policyOf } from "./check/context.ts";
import { fetchEarlier } from "./check/since/fetch-earlier.ts";
import { failureIn, inEach } from "./check/workspaces/each.ts";
import { reachOf } from "./check/workspaces/reach.ts";
import { selectWorkspaces } from "./check/workspaces/selection.ts";

/**
 * Downloads what an offline run needs, also for a comparison with the revision `since`. A source that fails does not
 * stop the others; its failure is returned.
 */
export async function fetchSources(
  context: JobContext,
  sources: readonly string[],
  since?: string,
): Promise<Failure[]> {
  if (!(await reachOf(context)).isWholeRepository) return fetchForWorkspace(context, sources, since);
  const { workspaces, unusable } = await selectWorkspaces(context);
  const served = new Set<string | undefined>();
  const { done, failed } = await inEach(workspaces, ({ context: own, policy }) => {
    const isRepeat = served.has(policy?.file.path);
    served.add(policy?.file.path);
    return fetchForWorkspace(own, sources, since, isRepeat);
  });
  const partial = done.flatMap(({ name, result }) => result.map((failure) => ({ name, failure })));
  return [...unusable, ...failed, ...partial].map(failureIn);
}

/** A workspace that `sharesPolicy` with an earlier one needs only its own crates. */
async function fetchForWorkspace(
  context: JobContext,
  sources: readonly string[],
  since: string | undefined,
  sharesPolicy = false,
): Promise<Failure[]> {
  const { environment } = context;
  const { manifestPath, offline } = context.request();
  const network = createNetwork(environment, loadCargoConfig(environment, dirname(manifestPath)), { offline });
  if (network.offline) {
    throw new Failure("cannot fetch while offline", {
      remedy: "drop --offline and --frozen, and switch off Cargo's net.offline",
    });
  }
  const policy = await policyOf(context);
  const wants = (source: string, isNeeded = true): boolean =>
    sources.includes(source) || (isNeeded && (sources.length === 0 || sources.includes("all")));
  const outcomes = await Promise.allSettled([
    !sharesPolicy && wants("db") && fetchDatabases({ environment, network }, policy.advisories),
    wants("index") && fetchCrates(context, since),
    !sharesPolicy &&
      wants("std-replacement", policy.bans.stdReplacements !== undefined) &&
      updateReplacementData({ environment, network }),
  ]);
  await network.close();
  return outcomes.flatMap((outcome) => {
    if (outcome.status === "fulfilled") return [];
    if (outcome.reason instanceof Failure) return outcome.reason;
    throw outcome.reason;
  });
}

/** Fetches all of the lockfile, so that a later run may choose any features and targets. */
async function fetchCrates(context: JobContext, since: string | undefined): Promise<void> {
  const request = { ...context.request(), allFeatures: true, features: [], refreshInterval: 0 };
  const { store, resolution } = await loadResolution(context.environment, request);
  await store.prefetch(resolution.packages).finally(() => store.close());
  if (since !== undefined) await fetchEarlier(context.environment, { ...context.request(), refreshInterval: 0 }, since);
}
