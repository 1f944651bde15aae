import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { Failure } from "../../base/failure.ts";
import { awaitUpdate, syncBranch } from "../../base/git/branch-clone.ts";
import { wasFetchedFrom } from "../../base/git/clone-state.ts";
import { quickHeadCommit } from "../../base/git/head-commit.ts";
import type { GitContext } from "../../base/git/remote.ts";
import { DAY, dateOf } from "../../evidence/advisories/calendar.ts";
import { DamagedDatabase, fetchFailure } from "../../evidence/advisories/database.ts";
import { RustSecDatabase } from "../../evidence/advisories/rustsec/database.ts";
import { folderNameOf, RUSTSEC_URL, updatedAt } from "../../evidence/advisories/rustsec/location.ts";
import { cargoHome } from "../../project/cargo/config.ts";
import type { AuditDatabase } from "../../report/audit/report.ts";
import type { AuditSettings } from "./settings.ts";

const DEFAULT_URL = `${RUSTSEC_URL}.git`;
const STALE_AFTER_DAYS = 90;

export function urlOf({ database }: AuditSettings): string {
  return database.url ?? DEFAULT_URL;
}

export function fetches({ network }: GitContext, { database }: AuditSettings): boolean {
  return database.fetch && !network.offline;
}

/** Fetches the database unless that is switched off or was done less than `maxAge` milliseconds ago. */
export async function loadDatabase(
  context: GitContext,
  settings: AuditSettings,
  maxAge: number,
): Promise<AuditDatabase> {
  const { path, fetch, stale } = settings.database;
  const directory = directoryOf(context, settings);
  const isUserChosen = path !== undefined;
  const url = urlOf(settings);
  const sync = (age: number): Promise<void> =>
    syncBranch(context, { directory, url, maxAge: age, isUserChosen }).catch((error: unknown) => {
      throw fetchFailure(error, "--no-fetch uses the copy from the last fetch, or the one named by --db.");
    });
  if (fetches(context, settings)) {
    // One folder serves every `--url`, so a recent fetch counts only if it was from the same place.
    await sync(wasFetchedFrom(directory, url) ? maxAge : 0);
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
    await (fetches(context, settings) ? sync(0) : awaitUpdate(directory));
    advisories = open();
  }
  const lastCommit = fetch ? await quickHeadCommit(directory) : undefined;
  if (
    lastCommit &&
    !stale &&
    context.environment.now.getTime() - lastCommit.committedAt.getTime() > STALE_AFTER_DAYS * DAY
  ) {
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
