import { existsSync } from "node:fs";
import { join } from "node:path";
import { digest, nameFor } from "../../../base/cache/digest.ts";
import { dateOf } from "../../../base/calendar.ts";
import { Failure, systemReasonOf } from "../../../base/failure.ts";
import { writeAtomically } from "../../../base/files/atomic-write.ts";
import { MAX_DOWNLOAD_BYTES } from "../../../base/files/limits.ts";
import { readBytesIfPresent, readTextFileIfPresent } from "../../../base/files/read.ts";
import { displayUrl, withoutCredentials } from "../../../base/net/address.ts";
import { type Network, unexpectedStatus } from "../../../base/net/network.ts";
import { isFresh } from "../../../base/net/refresh.ts";
import { isTable } from "../../../base/toml/parse.ts";
import { indexOf } from "./database.ts";
import { archiveFiles } from "./files.ts";

export const OSV_EXPORT_URL = "https://osv-vulnerabilities.storage.googleapis.com/crates.io/all.zip";

/** A feed is a zip archive of OSV records on the web. */
export interface Feed {
  readonly url: string;
  /** Our copy of the archive lies here. */
  readonly path: string;
  /** OSV's export always has records about crates, so an archive without any is the wrong one. */
  readonly isExport: boolean;
}

/** This stands beside the archive. The time is part of the text, so a restored CI cache keeps its age. */
interface FetchRecord {
  readonly fetchedAt: number;
  readonly digest: unknown;
  /** The latest change to a record in the archive, in epoch milliseconds. */
  readonly lastChange: number;
  /** These headers ask whether the archive with that digest is still current. */
  readonly conditions: Record<string, string>;
}

const CONDITIONS = { etag: "if-none-match", "last-modified": "if-modified-since" };

export function feedIn(parent: string, url: string, isExport: boolean): Feed {
  return { url, path: join(parent, `osv-${nameFor(withoutCredentials(new URL(url).href))}.zip`), isExport };
}

/** Tells when our copy was last known to be current, in epoch milliseconds. */
export function feedFetchedAt({ path }: Feed): number | undefined {
  return existsSync(path) ? fetchRecordOf(path)?.fetchedAt : undefined;
}

/** Fetches the archive unless that was done in the last `maxAge` milliseconds. A failure leaves our copy as it was. */
export async function syncFeed(network: Network, feed: Feed, maxAge: number): Promise<void> {
  if (isFresh(feedFetchedAt(feed), maxAge)) return;
  const { url, path } = feed;
  const [last, copy] = [fetchRecordOf(path), readBytesIfPresent(path, MAX_DOWNLOAD_BYTES)];
  const asked = copy && last?.digest === digest(copy) ? last.conditions : {};
  const { status, headers, body } = await network.request(url, { headers: asked, maxBytes: MAX_DOWNLOAD_BYTES });
  if (status === 304 && Object.keys(asked).length > 0) return save(path, undefined, { ...last, fetchedAt: new Date() });
  if (status !== 200) throw unexpectedStatus(url, status);
  const isKnown = copy !== undefined && last?.digest === digest(body) && copy.equals(body);
  const lastChange = isKnown ? last.lastChange : lastChangeIn(feed, body);
  // The export only moves forward, whereas a company may take its latest record out again.
  if (feed.isExport && copy && last && lastChange < last.lastChange) throw rolledBack(feed, lastChange, last);
  const conditions = Object.fromEntries(Object.entries(CONDITIONS).map(([given, name]) => [name, headers[given]]));
  save(path, isKnown ? undefined : body, { fetchedAt: new Date(), digest: digest(body), lastChange, conditions });
}

function rolledBack({ url, path }: Feed, lastChange: number, last: FetchRecord): Failure {
  return new Failure(`the OSV records at ${displayUrl(url)} are older than those of the last fetch`, {
    notes: [`Their latest change is of ${dateOf(lastChange)}, and that of our copy is of ${dateOf(last.lastChange)}.`],
    remedy: `check what is published there; to accept the older records, delete ${path}`,
  });
}

/** Reads every record, and throws if the archive cannot be used. */
function lastChangeIn({ url, isExport }: Feed, archive: Buffer): number {
  const label = displayUrl(url);
  try {
    const { count, lastChange } = indexOf(
      label,
      archiveFiles(label, "", () => archive),
      Date.now(),
    );
    if (isExport && count === 0) throw new Failure(`none of the OSV records in ${label} is about a crate`);
    return lastChange;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    throw new Failure(error.message, { remedy: "check the address, and what is published there", cause: error });
  }
}

/** The archive goes first: if the run is killed in between, the copy only looks older than it is. */
function save(path: string, archive: Buffer | undefined, record: object): void {
  try {
    if (archive) writeAtomically(path, archive);
    writeAtomically(`${path}.fetched`, `${JSON.stringify(record)}\n`);
  } catch (error) {
    throw new Failure(`cannot write ${path}: ${systemReasonOf(error)}`, {
      remedy: "make the folder writable, or name another with advisories.db-path",
      cause: error,
    });
  }
}

function fetchRecordOf(path: string): FetchRecord | undefined {
  const text = readTextFileIfPresent(`${path}.fetched`)?.text;
  try {
    const record: unknown = JSON.parse(text ?? "null");
    if (!isTable(record) || !isTable(record.conditions)) return undefined;
    const fetchedAt = Date.parse(String(record.fetchedAt));
    const conditions = Object.entries(record.conditions).flatMap(([name, value]) =>
      Object.values(CONDITIONS).includes(name) && typeof value === "string" ? [[name, value]] : [],
    );
    const lastChange = typeof record.lastChange === "number" && record.lastChange <= Date.now() ? record.lastChange : 0;
    return Number.isNaN(fetchedAt)
      ? undefined
      : { fetchedAt, digest: record.digest, lastChange, conditions: Object.fromEntries(conditions) };
  } catch {
    // A damaged record is as good as none: the next fetch asks for the whole archive.
    return undefined;
  }
}
