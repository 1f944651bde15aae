import type { KeyPlace } from "../../base/place.ts";
import type { Advisory } from "../../evidence/advisories/advisory.ts";
import type { Rating } from "../../evidence/advisories/cvss/rating.ts";
import type { AdvisoryDatabase } from "../../evidence/advisories/database.ts";
import type { LockedPackage } from "../../project/cargo/lockfile.ts";

/** A report lists its findings in this order. */
export const KINDS = ["vulnerability", "notice", "unmaintained", "unsound", "yanked"] as const;

export interface AuditFinding {
  readonly kind: (typeof KINDS)[number];
  readonly package: ListedPackage;
  /** A yanked version has no advisory. */
  readonly advisory: Advisory | undefined;
  /** A vulnerability fails the audit, and so does a denied warning. */
  readonly fails: boolean;
}

/** The result for one lockfile or binary. */
export interface AuditReport {
  readonly input: AuditInput;
  readonly database: AuditDatabase;
  readonly settings: ReportedSettings;
  readonly findings: readonly AuditFinding[];
}

export interface AuditDatabase {
  readonly advisories: AdvisoryDatabase;
  /** These are read only on request. */
  readonly osv: readonly AdvisoryDatabase[];
  /** The commit is known unless fetching is switched off. */
  readonly lastCommit: { readonly id: string; readonly committedAt: Date } | undefined;
}

export interface ReportedSettings {
  readonly ignore: readonly string[];
  readonly informationalWarnings: readonly string[];
  readonly severity: Rating | undefined;
  readonly targetArch: readonly string[];
  readonly targetOs: readonly string[];
  readonly showsTrees: boolean;
}

/** A package that a lockfile or a binary names. */
export interface ListedPackage extends Pick<LockedPackage, "name" | "version" | "source"> {
  readonly checksum?: string | undefined;
  readonly dependencies: readonly ListedPackage[];
  readonly replacement?: ListedPackage | undefined;
  readonly place?: KeyPlace;
}

/** The lockfile or binary that is audited. */
export interface AuditInput {
  /** The file, as the user named it. */
  readonly path: string;
  readonly packages: readonly ListedPackage[];
  /** Tells whether a system, named as in Rust's `target_os`, runs a binary of this format. */
  readonly runsOn?: (os: string) => boolean;
  /** Tells which of these functions a binary's symbols name. */
  readonly functionsAmong?: (paths: readonly string[]) => readonly string[];
}
