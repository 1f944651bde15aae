import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { DAY, dateOf } from "../../base/calendar.ts";
import { Failure } from "../../base/failure.ts";
import { awaitUpdate } from "../../base/git/branch-clone.ts";
import { wasFetchedFrom } from "../../base/git/clone-state.ts";
import type { GitContext } from "../../base/git/remote.ts";
import { lazy } from "../../base/lazy.ts";
import { displayUrl, isWebAddress } from "../../base/net/address.ts";
import { DamagedDatabase, fetchFailure } from "../../evidence/advisories/database.ts";
import { holdsOsv } from "../../evidence/advisories/open.ts";
import { OsvDatabase } from "../../evidence/advisories/osv/database.ts";
import { feedFetchedAt, feedIn, OSV_EXPORT_URL } from "../../evidence/advisories/osv/feed.ts";
import { RustSecDatabase } from "../../evidence/advisories/rustsec/database.ts";
import { folderNameOf, RUSTSEC_URL, updatedAt } from "../../evidence/advisories/rustsec/location.ts";
import { renewalOf, syncOsv, syncRustSec } from "../../evidence/advisories/sync.ts";
import { cargoHome } from "../../project/cargo/config.ts";
import type { AuditDatabase } from "../../report/audit/report.ts";
import type { AuditSettings } from "./settings.ts";

const DEFAULT_URL = `${RUSTSEC_URL}.git`;
export const STALE_AFTER_MS = 90 * DAY;

export function urlOf({ database }: AuditSettings): string {
  return database.url ?? DEFAULT_URL;
}

export function fetches({ network }: GitContext, { database }: AuditSettings): boolean {
  return database.fetch && !network.offline;
}

/** Fetches the database unless that is switched off or was done lately. With `refresh`, it is fetched in any case. */
export async function loadDatabase(
  context: GitContext,
  settings: AuditSettings,
  refresh: boolean,
): Promise<AuditDatabase> {
  const directory = directoryOf(context, settings);
  const main =
    settings.database.path !== undefined && holdsOsv(directory)
      ? { advisories: new OsvDatabase(context.environment, directory), lastCommit: undefined }
      : await loadRustSec(context, settings, directory, refresh);
  const osv: OsvDatabase[] = [];
  for (const source of settings.database.osvSources) osv.push(await loadOsv(context, settings, source, refresh));
  return { ...main, osv };
}

/** Our copy of a feed lies where `deny fetch` keeps it. */
async function loadOsv(
  context: GitContext,
  settings: AuditSettings,
  source: string,
  refresh: boolean,
): Promise<OsvDatabase> {
  const { environment } = context;
  if (!isWebAddress(source)) return new OsvDatabase(environment, resolve(environment.cwd, source));
  if (!URL.canParse(source))
    throw new Failure(`'${displayUrl(source)}' is not a URL`, { remedy: "correct --osv-source" });
  const feed = feedIn(join(cargoHome(environment), "advisory-dbs"), source, source === OSV_EXPORT_URL);
  if (fetches(context, settings)) {
    const load = async (isForced: boolean): Promise<OsvDatabase> => {
      await syncOsv(context, feed, renewalOf(environment, isForced, STALE_AFTER_MS)).catch((error: unknown) => {
        throw fetchFailure(error, "--no-fetch uses the copy from the last fetch.");
      });
      return new OsvDatabase(environment, feed.path);
    };
    return load(refresh).catch((error: unknown) =>
      error instanceof DamagedDatabase ? load(true) : Promise.reject(error),
    );
  }
  const [time, { fetch, stale }] = [feedFetchedAt(feed), settings.database];
  const remedy = "run `deny audit update-db` with the same OSV flags and network access";
  if (time === undefined)
    throw new Failure(`the OSV records at ${displayUrl(source)} have not been fetched yet`, { remedy });
  if (fetch && !stale && environment.now.getTime() - time > STALE_AFTER_MS) {
    throw new Failure(`the advisory database ${feed.path} is stale: it was last fetched on ${dateOf(time)}`, {
      remedy: `${remedy}, or accept it with --stale`,
    });
  }
  return new OsvDatabase(environment, feed.path);
}

async function loadRustSec(
  context: GitContext,
  settings: AuditSettings,
  directory: string,
  refresh: boolean,
): Promise<Omit<AuditDatabase, "osv">> {
  const { path, fetch, stale } = settings.database;
  const isUserChosen = path !== undefined;
  const url = urlOf(settings);
  const sync = (isForced: boolean): Promise<void> => {
    const renewal = renewalOf(context.environment, isForced, STALE_AFTER_MS);
    return syncRustSec(context, { directory, url, isUserChosen }, renewal).catch((error: unknown) => {
      throw fetchFailure(error, "--no-fetch uses the copy from the last fetch, or the one named by --db.");
    });
  };
  if (fetches(context, settings)) {
    // One folder serves every `--url`, so a recent fetch counts only if it was from the same place.
    await sync(refresh || !wasFetchedFrom(directory, url));
  } else if (!existsSync(directory)) {
    throw new Failure(`there is no advisory database at ${directory}`, {
      remedy: "run `deny audit update-db` with network access, or name a local copy with --db",
    });
  }
  // cargo-audit refuses a database whose advisories lie anywhere else.
  const open = (): RustSecDatabase => new RustSecDatabase(context.environment, directory, true, isUserChosen);
  let advisories: RustSecDatabase;
  try {
    advisories = open();
  } catch (error) {
    if (!(error instanceof DamagedDatabase)) throw error;
    await (fetches(context, settings) ? sync(true) : awaitUpdate(directory));
    advisories = open();
  }
  const lastCommit = fetch ? await (await lazy.headCommit()).quickHeadCommit(directory) : undefined;
  if (lastCommit && !stale && context.environment.now.getTime() - lastCommit.committedAt.getTime() > STALE_AFTER_MS) {
    throw new Failure(
      `the advisory database ${directory} is stale: its last commit is of ${dateOf(lastCommit.committedAt.getTime())}`,
      {
        remedy: "check that its source is still updated, or accept it with --stale",
      },
    );
  }
  return { advisories, lastCommit };
}

/** A run that does not fetch takes the newer of cargo-audit's copy and the one that `deny fetch` keeps. */
function directoryOf(context: GitContext, settings: AuditSettings): string {
  const [{ environment }, { database }] = [context, settings];
  if (database.path !== undefined)
    return resolve(
      environment.cwd,
      database.path.replace(/^~(?=$|[/\\])/, () => environment.home),
    );
  const own = join(cargoHome(environment), "advisory-db");
  if (fetches(context, settings) || database.url !== undefined) return own;
  const shared = join(cargoHome(environment), "advisory-dbs", folderNameOf(RUSTSEC_URL));
  const [ownTime, sharedTime] = [updatedAt(own) ?? (existsSync(own) ? Infinity : 0), updatedAt(shared) ?? 0];
  return sharedTime > ownTime && !isCloneOfAnother(own) ? shared : own;
}

function isCloneOfAnother(directory: string): boolean {
  return existsSync(directory) && !wasFetchedFrom(directory, DEFAULT_URL);
}
