import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { matchesDigests } from "../cache/file-digests.ts";
import { Failure, unlessThrown } from "../failure.ts";
import { writeAtomically } from "../files/atomic-write.ts";
import { readTextFileIfPresent, statIfPresent } from "../files/read.ts";
import { displayUrl, withoutCredentials } from "../net/address.ts";
import { type TrackedFile, trackedFiles } from "./tracked-files.ts";

export interface BranchClone {
  readonly directory: string;
  readonly url: string;
  /** Without one, the remote's default branch is meant. */
  readonly branch?: string | undefined;
  /** The last fetch will do for this many milliseconds: see `refreshInterval`. 0 always fetches. */
  readonly maxAge: number;
  /** The git program then fetches even over HTTP. */
  readonly useProgram?: boolean | undefined;
  /** The user named the directory. If it holds work of theirs, it is then refused rather than moved aside. */
  readonly isUserChosen?: boolean | undefined;
}

/** The user's own work in the clone stops a fetch. */
export class WorkInTheWay extends Failure {}

/** Archives round file times, zip to two seconds. */
const ROUNDING_MS = 2_000;
/** The files of one copy are written within this time. */
const COPYING_MS = 600_000;

/** The time is part of the text, so a copy keeps it, and a fetch by another tool removes it. */
export function recordFetch({ directory, url, branch = "HEAD" }: BranchClone, tip: string): void {
  const description = `branch '${branch}' at ${new Date().toISOString()} of ${withoutCredentials(url)}`;
  writeAtomically(join(directory, ".git", "FETCH_HEAD"), `${tip}\t\t${description}\n`);
}

/** Gives the commit that our last fetch found, unless another tool has fetched since. */
export function recordedTip(directory: string): string | undefined {
  return /^([0-9a-f]{40})\t\tbranch '.*' at \S+ of /.exec(fetchRecord(directory))?.[1];
}

/** A list of this many references takes about 8 kB. */
const MANY_REFERENCES = 128;

/** Notes that the remote's list of references is too long to ask for on every refresh. */
export function recordReferenceCount(directory: string, count: number): void {
  if (count > MANY_REFERENCES) writeAtomically(manyReferencesPath(directory), "");
}

export function hasManyReferences(directory: string): boolean {
  return existsSync(manyReferencesPath(directory));
}

function manyReferencesPath(directory: string): string {
  return join(directory, ".git", "deny-many-references");
}

function fetchRecord(directory: string): string {
  return readTextFileIfPresent(join(directory, ".git", "FETCH_HEAD"))?.text ?? "";
}

/** Tells when the clone was last brought up to date, by us or by git, in epoch milliseconds. */
export function lastFetchedAt(directory: string): number | undefined {
  const written = Date.parse(/' at (\S+) of /.exec(fetchRecord(directory))?.[1] ?? "");
  if (Number.isNaN(written)) return changedAt(directory, "FETCH_HEAD");
  // As with cargo-deny, a user may date the file back to ask for a fetch.
  const modified = statIfPresent(join(directory, ".git", "FETCH_HEAD"))?.mtimeMs ?? written;
  return modified < written - ROUNDING_MS && keepsFileTimes(directory) ? modified : written;
}

/**
 * Tells when a file in `.git` was written. Its time counts only if the clone has kept its file times. In a copy that has
 * not, the last update that git wrote down stands in, which is never later than the truth.
 */
export function changedAt(directory: string, name: string): number | undefined {
  const modified = statIfPresent(join(directory, ".git", name))?.mtimeMs;
  if (modified === undefined) return undefined;
  const log = lastLogEntry(directory);
  if (keepsFileTimes(directory) && !(log && wasCopiedWith(log, modified, directory))) return modified;
  return log?.statedAt ?? filesIn(directory).reduce((latest, file) => Math.max(latest, file.modifiedAt), 0);
}

interface LogEntry {
  readonly statedAt: number;
  readonly modifiedAt: number;
}

function lastLogEntry(directory: string): LogEntry | undefined {
  const path = join(directory, ".git", "logs", "HEAD");
  const log = readTextFileIfPresent(path)?.text.trimEnd() ?? "";
  const seconds = /> (\d+) [+-]\d{4}/.exec(log.slice(log.lastIndexOf("\n") + 1))?.[1];
  return seconds ? { statedAt: Number(seconds) * 1000, modifiedAt: statIfPresent(path)?.mtimeMs ?? 0 } : undefined;
}

/**
 * `git status` writes the times of a copy into its index. The log still gives the copy away: its file is younger than
 * its last entry, older than that index, and as old as the file in question.
 */
function wasCopiedWith({ statedAt, modifiedAt }: LogEntry, modified: number, directory: string): boolean {
  const indexedAt = statIfPresent(join(directory, ".git", "index"))?.mtimeMs ?? 0;
  return modifiedAt - statedAt > COPYING_MS && indexedAt > modifiedAt && Math.abs(modified - modifiedAt) < COPYING_MS;
}

/** Git's index holds the time of each file, so a few of them show whether times were lost. Without it, none can tell. */
function keepsFileTimes(directory: string): boolean {
  const samples = filesIn(directory, 8);
  const isKept = ({ path, modifiedAt }: TrackedFile): boolean =>
    modifiedAt === 0 || Math.abs((statIfPresent(join(directory, path))?.mtimeMs ?? 0) - modifiedAt) <= ROUNDING_MS;
  return samples.length === 0 || samples.some(isKept);
}

function filesIn(directory: string, most?: number): TrackedFile[] {
  // Whoever reads the files reports a damaged index.
  return unlessThrown(() => trackedFiles(directory, most)) ?? [];
}

export function wasFetchedFrom(directory: string, url: string): boolean {
  const [first = ""] = fetchRecord(directory).split("\n", 1);
  return isSameRepository(first.slice(first.lastIndexOf(" ") + 1), url);
}

/** Ignores the protocol, the login and the `.git` at the end. */
export function isSameRepository(one: string, other: string): boolean {
  const bare = (address: string): string =>
    displayUrl(address.trim())
      .replace(/^(?:file:\/\/(?:localhost)?|\w+:\/\/(?:[^/@]*@)?)/, "")
      .replace(/^[^/@]*@([^/:]+):/, "$1/")
      .replace(/(?:\/?\.git)?\/?$/, "")
      .toLowerCase();
  return bare(one) === bare(other);
}

export function siblingOf(directory: string, purpose: string): string {
  return join(dirname(directory), `.${basename(directory)}.deny-${purpose}`);
}

export function digestsPath(directory: string): string {
  return join(directory, ".git", "deny-inventory");
}

/** We made the clone, and git has not moved a branch in it since, which it would have logged. */
export function isOurs(directory: string): boolean {
  return existsSync(digestsPath(directory)) && !existsSync(join(directory, ".git", "logs"));
}

/** Tells whether a clone of ours has all its files, so that a recent fetch will do. */
export function looksWhole(directory: string): boolean {
  const digests = isOurs(directory) ? readTextFileIfPresent(digestsPath(directory)) : undefined;
  return digests === undefined || matchesDigests(directory, digests.text);
}
