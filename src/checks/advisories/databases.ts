import { existsSync } from "node:fs";
import { join } from "node:path";
import { Failure } from "../../base/failure.ts";
import { awaitUpdate, syncBranch } from "../../base/git/branch-clone.ts";
import type { GitContext } from "../../base/git/remote.ts";
import { displayUrl } from "../../base/net/address.ts";
import { refreshInterval } from "../../base/net/refresh.ts";
import { dateOf } from "../../evidence/advisories/calendar.ts";
import { type AdvisoryDatabase, DamagedDatabase, fetchFailure } from "../../evidence/advisories/database.ts";
import { RustSecDatabase } from "../../evidence/advisories/rustsec/database.ts";
import { folderNameOf, RUSTSEC_URL, updatedAt } from "../../evidence/advisories/rustsec/location.ts";
import { cargoHome } from "../../project/cargo/config.ts";
import { canonicalUrl } from "../../project/cargo/source.ts";
import type { CheckOptions } from "../check.ts";
import { type AdvisoriesConfig, expandPath } from "./config.ts";

interface DatabaseLocation {
  readonly url: string;
  readonly directory: string;
}

/** Gives `read` the databases of a run: fetched if it may fetch, and otherwise known to be recent enough. */
export async function readDatabases<T>(
  context: GitContext,
  config: AdvisoriesConfig,
  options: CheckOptions,
  read: (databases: AdvisoryDatabase[]) => T | Promise<T>,
): Promise<T> {
  if (options.advisoryDatabases?.length) {
    return read(options.advisoryDatabases.map((directory) => openLocalCopy(context, config, directory)));
  }
  const locations = locationsOf(context, config);
  const open = (): AdvisoryDatabase[] =>
    locations.map(
      ({ url, directory }) =>
        new RustSecDatabase(context.environment, directory, canonicalUrl(url) === canonicalUrl(RUSTSEC_URL)),
    );
  const mayFetch = !context.network.offline && !options.disableFetch;
  if (mayFetch) await fetchDatabases(context, config, options.refresh ? 0 : refreshInterval(context.environment));
  else for (const location of locations) assertRecent(context, config, location);
  try {
    return await read(open());
  } catch (error) {
    if (!(error instanceof DamagedDatabase)) throw error;
    // A fetch also mends a copy that was damaged since the last one.
    if (mayFetch) await fetchDatabases(context, config);
    else for (const { directory } of locations) await awaitUpdate(directory);
    return read(open());
  }
}

/** Brings up to date each database that was fetched more than `maxAge` milliseconds ago. */
export async function fetchDatabases(context: GitContext, config: AdvisoriesConfig, maxAge = 0): Promise<void> {
  const fetches = locationsOf(context, config).map((location) =>
    syncBranch(context, { ...location, maxAge, useProgram: config.gitFetchWithCli }),
  );
  // Each is left to finish, so that a failure does not end the run while another still writes.
  const failed = (await Promise.allSettled(fetches)).find((result) => result.status === "rejected");
  if (failed)
    throw fetchFailure(failed.reason, "--offline uses the copy from the last fetch, and --advisory-db PATH any other.");
}

function locationsOf({ environment }: GitContext, { dbPath, dbUrls }: AdvisoriesConfig): DatabaseLocation[] {
  const parent = dbPath ? expandPath(dbPath, environment) : join(cargoHome(environment), "advisory-dbs");
  return (dbUrls.length > 0 ? dbUrls : [RUSTSEC_URL]).map((url) => ({
    url,
    directory: join(parent, folderNameOf(url)),
  }));
}

function assertRecent(context: GitContext, config: AdvisoriesConfig, { url, directory }: DatabaseLocation): void {
  const time = updatedAt(directory);
  if (time !== undefined) {
    const fault = staleness(context, config, directory, time);
    if (fault) throw staleFailure(fault, config);
    return;
  }
  const state = existsSync(directory) ? "is not a git clone, so its age is unknown" : "has not been fetched yet";
  throw new Failure(`the advisory database ${displayUrl(url)} ${state}`, {
    notes: [`Its place is ${directory}.`],
    remedy: "run `deny fetch` with network access, or name a local copy with --advisory-db PATH",
  });
}

/** A copy may be meant to be old, so its age stops the run only if the policy itself sets a limit. */
function openLocalCopy(context: GitContext, config: AdvisoriesConfig, directory: string): AdvisoryDatabase {
  const database = new RustSecDatabase(context.environment, directory, true, true);
  const time = updatedAt(directory);
  const fault = time === undefined ? undefined : staleness(context, config, directory, time);
  if (fault && config.places.maximumDbStaleness) throw staleFailure(fault, config);
  if (fault) context.environment.log("warn", fault);
  return database;
}

function staleness(context: GitContext, config: AdvisoriesConfig, directory: string, time: number): string | undefined {
  const limit = config.maximumDbStaleness;
  if (context.environment.now.getTime() - time < limit.milliseconds) return undefined;
  return `the advisory database ${directory} is stale: it was last fetched on ${dateOf(time)}, more than ${limit.text} ago`;
}

function staleFailure(message: string, config: AdvisoriesConfig): Failure {
  return new Failure(message, {
    place: config.places.maximumDbStaleness,
    remedy: "fetch it with network access (`deny fetch`), or raise advisories.maximum-db-staleness",
  });
}
