import type { KeyPlace } from "../../../base/place.ts";
import type { Day } from "../days.ts";
import type { VetVersion } from "../version.ts";

export type ByCrate<T> = ReadonlyMap<string, readonly T[]>;

export interface StoreEntry {
  /** An entry that was not read from a file has no place. */
  readonly place?: KeyPlace | undefined;
  /** The entry was fetched in this run and is not yet in imports.lock. */
  readonly isFresh?: boolean;
}

/** `aggregate` may copy such an entry from file to file. */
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

/** An audit reviews a whole version, or the changes since `from`. */
export interface Audit extends Review {
  readonly kind: "audit";
  readonly from: VetVersion | undefined;
  readonly to: VetVersion;
}

export interface Violation extends Review {
  readonly kind: "violation";
  /** This is a Cargo requirement in its normal spelling. */
  readonly versions: string;
}

export type AuditEntry = Audit | Violation;

/** The id is a crates.io user's number, or a trusted publishing workflow such as `github:owner/repo`. */
export type PublisherId = number | string;

/** The entry covers what a publisher releases from `start` up to, but not including, `end`. */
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
  /** This maps the other project's criteria to ours. */
  readonly criteriaMap: CriteriaMap;
}

export interface CratePolicy extends StoreEntry {
  /** A policy without a version covers every version, and is the crate's only one. */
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
  /** Commands name the publisher by a user's login or a workflow's id. */
  readonly login: string;
  readonly name: string | undefined;
}

/** A publication records who published a version, and when. */
export interface Publication extends StoreEntry {
  readonly version: VetVersion;
  readonly when: Day;
  readonly publisher: Publisher;
}

/** crates.io lacks this local version, so the audits of another release stand for it. */
export interface Unpublished extends StoreEntry {
  readonly version: VetVersion;
  readonly auditedAs: VetVersion;
}

/** This is the content of imports.lock, or all that was fetched in this run. */
export interface Imported {
  readonly unpublished: ByCrate<Unpublished>;
  readonly publications: ByCrate<Publication>;
  /** The files are ordered by import name. Their entries use our criteria. */
  readonly audits: ReadonlyMap<string, AuditsFile>;
}

export interface Store {
  readonly config: ConfigFile;
  readonly audits: AuditsFile;
  readonly imported: Imported;
}

/** Stores are written in the layout of this version of cargo-vet. */
export const FORMAT_VERSION = "0.10";

/** Stores did not name their version before 0.5. */
export const UNNAMED_VERSION = "0.4";

/** The result is negative for a store older than ours, and positive for a newer one. */
export function compareToOurFormat(version: string): number {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  const [ourMajor = 0, ourMinor = 0] = FORMAT_VERSION.split(".").map(Number);
  return major - ourMajor || minor - ourMinor;
}
