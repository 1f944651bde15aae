import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { dateOf } from "../../base/calendar.ts";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { awaitUpdate } from "../../base/git/branch-clone.ts";
import type { GitContext } from "../../base/git/remote.ts";
import { getOrInsert } from "../../base/memoize.ts";
import { displayUrl, isWebAddress } from "../../base/net/address.ts";
import { type AdvisoryDatabase, DamagedDatabase, fetchFailure } from "../../evidence/advisories/database.ts";
import { holdsOsv, openDatabaseAt } from "../../evidence/advisories/open.ts";
import { assertAboutCrates, OsvDatabase } from "../../evidence/advisories/osv/database.ts";
import { type Feed, feedFetchedAt, feedIn, OSV_EXPORT_URL } from "../../evidence/advisories/osv/feed.ts";
import { RustSecDatabase } from "../../evidence/advisories/rustsec/database.ts";
import { folderNameOf, RUSTSEC_URL, updatedAt } from "../../evidence/advisories/rustsec/location.ts";
import { FORCED, type Renewal, renewalOf, syncOsv, syncRustSec } from "../../evidence/advisories/sync.ts";
import { cargoHome } from "../../project/cargo/config.ts";
import { canonicalUrl } from "../../project/cargo/source.ts";
import type { CheckOptions } from "../check.ts";
import { type AdvisoriesConfig, expandPath } from "./config.ts";

/** A database that the policy names, with the way to bring our copy of it up to date. */
interface DatabaseSource {
  sync(renewal: Renewal): Promise<void>;
  assertRecent(): void;
  /** Waits for another run that is updating the copy. */
  awaitUpdate?(): Promise<void>;
  open(): AdvisoryDatabase;
}

/** This keeps aliases working in ignores when the policy's OSV sources are not read. */
const NO_OSV_RECORDS: AdvisoryDatabase = {
  path: "",
  isOsv: true,
  about: () => [],
  has: () => false,
  cratesNaming: () => [],
  count: () => 0,
  save: () => undefined,
};

/** A job may read the databases many times, and it has one log. */
const warnedLogs = new WeakSet<Environment["log"]>();

/** Gives `read` the databases of a run: fetched if it may fetch, and otherwise known to be recent enough. */
export async function readDatabases<T>(
  context: GitContext,
  config: AdvisoriesConfig,
  options: CheckOptions,
  read: (databases: AdvisoryDatabase[]) => T | Promise<T>,
): Promise<T> {
  const { openDatabases = new Map<string, Promise<AdvisoryDatabase[]>>() } = options;
  const key = keyOf(context, config, options);
  if (options.advisoryDatabases?.length) {
    return read(await getOrInsert(openDatabases, key, async () => openNamed(context, config, options)));
  }
  const sources = sourcesOf(context, config);
  const open = (): AdvisoryDatabase[] => sources.map((source) => source.open());
  const aliases = options.takesAliases ? [NO_OSV_RECORDS] : [];
  const mayFetch = !context.network.offline && !options.disableFetch;
  const limit = config.maximumDbStaleness.milliseconds;
  const prepare = async (): Promise<AdvisoryDatabase[]> => {
    if (mayFetch)
      await fetchDatabases(context, config, renewalOf(context.environment, options.refresh ?? false, limit));
    else for (const source of sources) source.assertRecent();
    return open();
  };
  try {
    return await read([...(await getOrInsert(openDatabases, key, prepare)), ...aliases]);
  } catch (error) {
    if (!(error instanceof DamagedDatabase)) throw error;
    openDatabases.delete(key);
    // A fetch also mends a copy that was damaged since the last one.
    if (mayFetch) await fetchDatabases(context, config);
    else for (const source of sources) await source.awaitUpdate?.();
    return read([...open(), ...aliases]);
  }
}

/** Two policies with one key read the same databases, and ask the same of their age. */
function keyOf(context: GitContext, config: AdvisoriesConfig, { advisoryDatabases = [] }: CheckOptions): string {
  const { dbPath, dbUrls, maximumDbStaleness, places } = config;
  const parent = advisoryDatabases.length === 0 && dbPath && expandPath(dbPath, context.environment);
  const age = [maximumDbStaleness.milliseconds, places.maximumDbStaleness !== undefined];
  return JSON.stringify([advisoryDatabases, parent, dbUrls, osvUrlsOf(config), age, context.network.offline]);
}

function openNamed(context: GitContext, config: AdvisoriesConfig, options: CheckOptions): AdvisoryDatabase[] {
  const { environment } = context;
  const { advisoryDatabases = [] } = options;
  const databases = advisoryDatabases.map((path) => checkedForAge(context, config, openDatabaseAt(environment, path)));
  assertAboutCrates(databases);
  if (unreadSourcesOf(config, options).length === 0) return databases;
  if (!warnedLogs.has(environment.log))
    environment.log(
      "warn",
      "the policy's OSV sources are not read: --advisory-db replaces them, and names no OSV records",
    );
  warnedLogs.add(environment.log);
  return [...databases, NO_OSV_RECORDS];
}

/** Lists the policy's OSV sources, fit to be shown, if `--advisory-db` has put no OSV records in their place. */
export function unreadSourcesOf(config: AdvisoriesConfig, { advisoryDatabases = [] }: CheckOptions): string[] {
  const urls = advisoryDatabases.length > 0 ? osvUrlsOf(config) : [];
  return urls.length > 0 && !advisoryDatabases.some(holdsOsv) ? urls.map((url) => displayUrl(url)) : [];
}

/** Brings up to date each database that is due. */
export async function fetchDatabases(
  context: GitContext,
  config: AdvisoriesConfig,
  renewal: Renewal = FORCED,
): Promise<void> {
  const fetches = sourcesOf(context, config).map((source) => source.sync(renewal));
  // Each is left to finish, so that a failure does not end the run while another still writes.
  const failed = (await Promise.allSettled(fetches)).find((result) => result.status === "rejected");
  if (failed)
    throw fetchFailure(failed.reason, "--offline uses the copy from the last fetch, and --advisory-db PATH any other.");
}

/** Naming a mirror switches the export on, since a key that did nothing would pass crates in silence. */
export function osvExportOf({ osv, osvUrl }: AdvisoriesConfig): string | undefined {
  return osv === false ? undefined : (osvUrl ?? (osv ? OSV_EXPORT_URL : undefined));
}

export function osvUrlsOf(config: AdvisoriesConfig): string[] {
  return [...new Set([osvExportOf(config) ?? [], config.osvFeeds].flat())];
}

function sourcesOf(context: GitContext, config: AdvisoriesConfig): DatabaseSource[] {
  const { dbPath, dbUrls } = config;
  const parent = dbPath
    ? expandPath(dbPath, context.environment)
    : join(cargoHome(context.environment), "advisory-dbs");
  return [
    ...(dbUrls.length > 0 ? dbUrls : [RUSTSEC_URL]).map((url) =>
      gitSource(context, config, url, join(parent, folderNameOf(url))),
    ),
    ...osvUrlsOf(config).map((url) =>
      isWebAddress(url)
        ? feedSource(context, config, feedIn(parent, url, url === osvExportOf(config)))
        : fileSource(context, config, url),
    ),
  ];
}

function gitSource(context: GitContext, config: AdvisoriesConfig, url: string, directory: string): DatabaseSource {
  return {
    sync: (renewal) => syncRustSec(context, { url, directory, useProgram: config.gitFetchWithCli }, renewal),
    assertRecent(): void {
      const time = updatedAt(directory);
      if (time === undefined) {
        const state = existsSync(directory) ? "is not a git clone, so its age is unknown" : "has not been fetched yet";
        throw new Failure(`the advisory database ${displayUrl(url)} ${state}`, {
          notes: [`Its place is ${directory}.`],
          remedy: "run `deny fetch` with network access, or name a local copy with --advisory-db PATH",
        });
      }
      const fault = staleness(context, config, directory, time);
      if (fault) throw staleFailure(fault, config);
    },
    awaitUpdate: () => awaitUpdate(directory),
    open: () => new RustSecDatabase(context.environment, directory, canonicalUrl(url) === canonicalUrl(RUSTSEC_URL)),
  };
}

function feedSource(context: GitContext, config: AdvisoriesConfig, feed: Feed): DatabaseSource {
  return {
    sync: (renewal) => syncOsv(context, feed, renewal),
    assertRecent(): void {
      const time = feedFetchedAt(feed);
      if (time === undefined) {
        const { osv, osvUrl, osvFeeds } = config.places;
        throw new Failure(`the OSV records at ${displayUrl(feed.url)} have not been fetched yet`, {
          place: feed.isExport ? (osvUrl ?? osv) : osvFeeds,
          notes: [`Their place is ${feed.path}.`],
          remedy:
            "run `deny fetch` with network access, name local copies with --advisory-db PATH, or take this out of the policy",
        });
      }
      const fault = staleness(context, config, feed.path, time);
      if (fault) throw staleFailure(fault, config);
    },
    open: () => new OsvDatabase(context.environment, feed.path),
  };
}

function fileSource(context: GitContext, config: AdvisoriesConfig, url: string): DatabaseSource {
  const open = (): AdvisoryDatabase => {
    const database = new OsvDatabase(context.environment, localPathOf(url));
    if (url === osvExportOf(config)) assertAboutCrates([database]);
    return checkedForAge(context, config, database);
  };
  return { sync: async () => undefined, assertRecent: () => undefined, open };
}

function localPathOf(url: string): string {
  try {
    return fileURLToPath(url);
  } catch (error) {
    throw new Failure(`${url} names no file on this machine`, {
      remedy: "write an absolute path, as in file:///srv/osv/all.zip",
      cause: error,
    });
  }
}

/** A copy may be meant to be old, so its age stops the run only if the policy itself sets a limit. */
function checkedForAge(context: GitContext, config: AdvisoriesConfig, database: AdvisoryDatabase): AdvisoryDatabase {
  const time = existsSync(join(database.path, ".git")) ? updatedAt(database.path) : undefined;
  const fault = time === undefined ? undefined : staleness(context, config, database.path, time);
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
