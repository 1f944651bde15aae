import type { KeyPlace } from "../../../base/place.ts";
import type { Day } from "../days.ts";
import type { VetVersion } from "../version.ts";

/** Entries by crate name. */
export type ByCrate<T> = ReadonlyMap<string, readonly T[]>;

export interface StoreEntry {
  /** Absent on an entry that was not read from a file. */
  readonly place?: KeyPlace | undefined;
  /** Fetched in this run and not yet in imports.lock. */
  readonly isFresh?: boolean;
}

/** An entry that `aggregate` may copy from file to file. */
export interface AggregatedEntry extends StoreEntry {
  readonly aggregatedFrom: readonly string[];
}

export interface CriterionDefinition extends AggregatedEntry {
  readonly description: string | undefined;
  readonly descriptionUrl: string | undefined;
  readonly implies: readonly string[];
}

export interface Claim extends AggregatedEntry {
  readonly criteria: readonly string[];
  readonly notes: string | undefined;
}

interface Review extends Claim {
  readonly who: readonly string[];
  readonly importable: boolean;
}

/** A review of a whole version, or, with `from`, of the changes that lead to it. */
export interface Audit extends Review {
  readonly kind: "audit";
  readonly from: VetVersion | undefined;
  readonly to: VetVersion;
}

export interface Violation extends Review {
  readonly kind: "violation";
  /** A Cargo requirement in its normal spelling. */
  readonly versions: string;
}

export type AuditEntry = Audit | Violation;

/** A crates.io user's number, or the name of a trusted publishing workflow, such as `github:owner/repo`. */
export type PublisherId = number | string;

/** Covers what a publisher releases from `start` up to, but not including, `end`. */
export interface TrustEntry extends Claim {
  readonly publisher: PublisherId;
  readonly start: Day;
  readonly end: Day;
}

export interface WildcardAudit extends TrustEntry {
  readonly who: readonly string[];
  readonly renew: boolean | undefined;
}

export interface AuditsFile {
  readonly criteria: ReadonlyMap<string, CriterionDefinition>;
  readonly wildcardAudits: ByCrate<WildcardAudit>;
  readonly audits: ByCrate<AuditEntry>;
  readonly trusted: ByCrate<TrustEntry>;
}

export type CriteriaMap = ReadonlyMap<string, readonly string[]>;

export interface Import extends StoreEntry {
  readonly urls: readonly string[];
  readonly exclude: readonly string[];
  /** From the other project's criteria to ours. */
  readonly criteriaMap: CriteriaMap;
}

export interface CratePolicy extends StoreEntry {
  /** Absent if the policy is for every version; it is then the crate's only one. */
  readonly version?: VetVersion | undefined;
  readonly auditAsCratesIo?: boolean | undefined;
  readonly criteria?: readonly string[] | undefined;
  readonly devCriteria?: readonly string[] | undefined;
  readonly dependencyCriteria: CriteriaMap;
  readonly notes?: string | undefined;
}

export interface Exemption extends StoreEntry {
  readonly version: VetVersion;
  readonly criteria: readonly string[];
  readonly suggest: boolean;
  readonly notes: string | undefined;
}

export interface ConfigFile {
  readonly defaultCriteria: string;
  readonly imports: ReadonlyMap<string, Import>;
  readonly policies: ByCrate<CratePolicy>;
  readonly exemptions: ByCrate<Exemption>;
}

export interface Publisher {
  readonly id: PublisherId;
  /** What commands call the publisher: a user's login, or the id of a workflow. */
  readonly login: string;
  readonly name: string | undefined;
}

/** Who published a version, and when. */
export interface Publication extends StoreEntry {
  readonly version: VetVersion;
  readonly when: Day;
  readonly publisher: Publisher;
}

/** A local version that crates.io does not have, and the release whose audits stand for it. */
export interface Unpublished extends StoreEntry {
  readonly version: VetVersion;
  readonly auditedAs: VetVersion;
}

/** What comes from outside the project: the content of imports.lock, or all that was fetched in this run. */
export interface Imported {
  readonly unpublished: ByCrate<Unpublished>;
  readonly publications: ByCrate<Publication>;
  /** By import name, in order. Their entries use our criteria. */
  readonly audits: ReadonlyMap<string, AuditsFile>;
}

export interface Store {
  readonly config: ConfigFile;
  readonly audits: AuditsFile;
  readonly imported: Imported;
}

/** The version of cargo-vet whose layout is written. */
export const FORMAT_VERSION = "0.10";

/** Stores did not name their version before 0.5. */
export const UNNAMED_VERSION = "0.4";

export function tryParseFormatVersion(text: string): string | undefined {
  return /^\d+\.\d+$/.test(text) ? text : undefined;
}

/** Negative for a store older than ours, positive for a newer one. */
export function compareToOurFormat(version: string): number {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  const [ourMajor = 0, ourMinor = 0] = FORMAT_VERSION.split(".").map(Number);
  return major - ourMajor || minor - ourMinor;
}
