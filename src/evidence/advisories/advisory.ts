import type { AdvisoryRecord } from "../../policy/diagnostics/diagnostic.ts";
import type { RegistrySource } from "../../project/cargo/source.ts";
import { describeScore, HIGHEST_SCORE, RATINGS, type Rating } from "./cvss/rating.ts";
import { scoreOf } from "./cvss/score.ts";

/** Requirements in Cargo's normal spelling. A version that meets none of them is affected. */
export interface SafeVersions {
  readonly patched: readonly string[];
  readonly unaffected: readonly string[];
  /** The requirements are plain intervals in semantic order, as OSV's ranges are. */
  readonly areIntervals?: boolean;
  /** The record's versions could not be read, so none is known to be safe. */
  readonly areUnreadable?: boolean;
  /** A version must also be safe by each of these, which other records of the flaw give. */
  readonly twins?: readonly SafeVersions[];
}

/** The platforms and functions that have the flaw. An empty list means everywhere. */
export interface Affected {
  readonly arch: readonly string[];
  readonly os: readonly string[];
  /** The versions in which each function is affected, by its path. */
  readonly functions: Readonly<Record<string, readonly string[]>>;
}

/** An advisory tells of one flaw in one crate, whatever the format of its database. */
export interface Advisory {
  readonly id: string;
  readonly package: string;
  readonly title: string;
  readonly description: string;
  /** This and `withdrawn` have the form `YYYY-MM-DD`. */
  readonly date: string;
  readonly aliases: readonly string[];
  readonly related: readonly string[];
  readonly categories: readonly string[];
  readonly keywords: readonly string[];
  /** The CVSS vector, as written. */
  readonly cvss: string | undefined;
  /** A database's own rating stands in where no vector can be scored. */
  readonly rating?: Rating | undefined;
  /** A vulnerability has none. Other advisories have a word such as `unmaintained`. */
  readonly informational: string | undefined;
  readonly references: readonly string[];
  /** The registry that the package is from, if the advisory names one; otherwise crates.io. */
  readonly source: RegistrySource | undefined;
  readonly url: string | undefined;
  readonly withdrawn: string | undefined;
  readonly license: string;
  readonly expectDeleted: boolean;
  readonly versions: SafeVersions;
  readonly affected: Affected | undefined;
  /** With OSV on, these are the records that were joined into this advisory, the oldest first. */
  readonly records?: readonly JoinedRecord[];
}

/** A summary holds enough of an advisory to tell whether the rest must be read. */
export interface AdvisorySummary extends Pick<Advisory, "id" | "aliases" | "versions"> {
  /** The ids of the RustSec advisories that its references lead to. */
  readonly refersTo: readonly string[];
  /** An OSV record tells when it was last changed, in epoch milliseconds. */
  readonly modified?: number;
  read(): Advisory;
}

export interface JoinedRecord {
  readonly id: string;
  readonly date: string;
  readonly kind: AdvisoryKind;
  /** What the record says of the version that was asked about. */
  readonly verdict: "affected" | "unaffected" | "withdrawn";
}

/** Lists the ids by which an ignore may name the advisory. As in the peers, an alias does not count without OSV. */
export function idsOf({ id, aliases, records }: Advisory): string[] {
  return records ? [id, ...aliases] : [id];
}

/** RustSec has this category for malware, and we give it to OSV's records of malware too. */
export const MALICIOUS = "malicious";

export function isMalware({ categories }: Advisory): boolean {
  return categories.includes(MALICIOUS);
}

/** With OSV on, no threshold lets malware through. Without it, the verdict stays that of the peers. */
export function overridesThreshold(advisory: Advisory): boolean {
  return advisory.records !== undefined && isMalware(advisory);
}

/** Gives the highest score that the advisory may have: that of its vector, or else the top of its rating. */
export function highestScoreOf({ cvss, rating }: Advisory): number | undefined {
  return scoreOf(cvss) ?? (rating && HIGHEST_SCORE[rating]);
}

/** Writes `7.5 (high)` for a vector, and `high` for a rating alone. */
export function describeSeverity({ cvss, rating }: Advisory): string | undefined {
  const score = scoreOf(cvss);
  return score === undefined ? rating : describeScore(score);
}

/** Explains a verdict that does not follow from every record, so that the reader knows which one to look at. */
export function remarksOnRecords({ records = [], versions }: Advisory, version: string): string[] {
  const idsWith = (wanted: JoinedRecord["verdict"]): string =>
    [...new Set(records.filter(({ verdict }) => verdict === wanted).map(({ id }) => id))].join(", ");
  const [affected, unaffected, withdrawn] = [idsWith("affected"), idsWith("unaffected"), idsWith("withdrawn")];
  const isUnreadable = [versions, ...(versions.twins ?? [])].some(({ areUnreadable }) => areUnreadable);
  return [
    unaffected &&
      `The records disagree: ${version} is affected according to ${affected}, which holds, but not according to ${unaffected}`,
    withdrawn && `${withdrawn} was withdrawn, but ${affected} still holds`,
    isUnreadable ? "The affected versions in a record cannot be read, so every version counts as affected" : "",
  ].filter(Boolean);
}

export type AdvisoryKind = "vulnerability" | "notice" | "unmaintained" | "unsound";

export function kindOf({ informational }: Advisory): AdvisoryKind {
  if (informational === undefined) return "vulnerability";
  return informational === "unmaintained" || informational === "unsound" ? informational : "notice";
}

export function versionsRecordOf({ versions: { patched, unaffected } }: Advisory): object {
  return { patched, unaffected };
}

/** Spells an advisory as the JSON of both cargo-deny and cargo-audit does. */
export function recordOf(advisory: Advisory): AdvisoryRecord {
  return {
    id: advisory.id,
    package: advisory.package,
    title: advisory.title,
    description: advisory.description,
    date: advisory.date,
    aliases: advisory.aliases,
    related: advisory.related,
    collection: "crates",
    categories: advisory.categories,
    keywords: advisory.keywords,
    cvss: advisory.cvss ?? null,
    informational: advisory.informational ?? null,
    references: advisory.references,
    source: advisory.source?.id ?? null,
    url: advisory.url ?? null,
    withdrawn: advisory.withdrawn ?? null,
    license: advisory.license,
    "expect-deleted": advisory.expectDeleted,
    ...(advisory.rating && scoreOf(advisory.cvss) === undefined && { rating: advisory.rating }),
  };
}

const PAGES = new Map([
  ["RUSTSEC", "https://rustsec.org/advisories/"],
  ["CVE", "https://www.cve.org/CVERecord?id="],
  ["GHSA", "https://github.com/advisories/"],
  ["MAL", "https://osv.dev/vulnerability/"],
  ["TALOS", "https://www.talosintelligence.com/reports/"],
]);

/** crates.io takes names that differ only in case, or in `-` and `_`, for the same, and records use any spelling. */
export function canonicalName(name: string): string {
  return name.toLowerCase().replaceAll("_", "-");
}

/** A record has a rating only if it has no score. */
export function ratingInRecord(record: AdvisoryRecord | undefined): Rating | undefined {
  return RATINGS.find((rating) => rating === record?.rating);
}

/** Gives the public page of an id, if its issuer has one. */
export function pageOf(id: string): string | undefined {
  const base = PAGES.get(id.slice(0, id.indexOf("-")));
  return base && base + id;
}
