import type { Executable, Signal } from "../../evidence/changes/code-facts.ts";
import type { ChangeKind } from "../../evidence/changes/compare-lockfiles.ts";
import type { SourceChange } from "../../evidence/changes/source-change.ts";
import type { Severity } from "../../policy/diagnostics/diagnostic.ts";

/** All of this is plain data, and is the JSON format as it stands. */
export interface LockfileDiff {
  readonly base: string;
  /** Those that deserve a look come first, and those of one cause stand together. */
  readonly crates: readonly CrateDiff[];
  /** Each says what could not be read of the change as a whole. */
  readonly notChecked: readonly string[];
  /** A run over all workspaces names those that it could not read, and those that the change removes. */
  readonly workspaces?: { readonly unchecked: readonly string[]; readonly gone: readonly string[] };
}

/** The most urgent comes first. */
export const ATTENTIONS = ["error", "warning", "look", "routine"] as const;

export interface CrateDiff {
  readonly name: string;
  readonly change: ChangeKind;
  /** This is the name of the direct dependency that brought the change about. */
  readonly cause: string;
  readonly attention: (typeof ATTENTIONS)[number];
  /** In a run over all workspaces, these have the change. The cause is that of the first. */
  readonly workspaces?: readonly string[];
  readonly before: DiffSide | null;
  readonly after: DiffSide | null;
  readonly advisories: { readonly cleared: readonly AdvisoryNote[]; readonly brought: readonly AdvisoryNote[] };
  /** A version that comes from a registry or from git has them. */
  readonly details: Details | null;
}

export interface DiffSide {
  readonly version: string;
  /** This is `crates.io`, an address, or `a local path`. */
  readonly source: string;
  /** This is the archive's SHA-256, or the git commit. */
  readonly checksum: string | null;
}

export interface AdvisoryNote {
  readonly id: string;
  readonly kind: string;
  readonly title: string;
}

export interface Details {
  /** These are the findings of the review check. An accepted one is a note. */
  readonly findings: readonly FindingNote[];
  readonly age: Age;
  readonly license: { readonly before: string | null; readonly after: string | null; readonly isChanged: boolean };
  readonly newDependencies: readonly string[];
  readonly buildTime: BuildTime;
  readonly executables: readonly (Executable & { readonly isNew: boolean })[];
  /** It is null if the earlier version could not be read. */
  readonly sourceChange: SourceChange | null;
  /** It is null without a vet store, and for a crate that needs no audit. */
  readonly vet: "audited" | "partly-audited" | "exempted" | "unvetted" | null;
}

export interface FindingNote {
  readonly code: string;
  readonly severity: Severity;
  readonly message: string;
  readonly notes: readonly string[];
}

/** What the index does not tell is null. */
export interface Age {
  readonly publishedAt: string | null;
  readonly days: number | null;
  /** This counts from the crate's first release. */
  readonly crateDays: number | null;
  readonly isYanked: boolean;
  readonly isEarlierYanked: boolean;
}

/** A `library` is one that a build script or a procedural macro depends on. */
export type Role = "build-script" | "proc-macro" | "library";

export interface BuildTime {
  readonly roles: readonly Role[];
  readonly newRoles: readonly Role[];
  /** The code of the build script or macro differs from the earlier version's. */
  readonly isChanged: boolean;
  readonly reaches: readonly (Signal & { readonly isNew: boolean })[];
  /** Each names code that the compiler sees and that was not read. */
  readonly unread: readonly string[];
}
