import type { ChangeKind } from "../../evidence/changes/compare-lockfiles.ts";

/** The change replaces one line of a manifest. */
export interface ManifestChange {
  readonly path: string;
  readonly line: number;
  readonly before: string;
  readonly after: string;
}

/** A reason says why a version was not taken. */
export interface Reason {
  readonly text: string;
  /** The user could do this about it. */
  readonly advice?: string | undefined;
  readonly change?: ManifestChange | undefined;
}

export interface CrateChange {
  readonly kind: ChangeKind;
  readonly name: string;
  readonly before: string | undefined;
  readonly after: string | undefined;
  /** These are advisory ids and codes. */
  readonly settles: readonly string[];
  /** An added crate names its dependents. */
  readonly neededBy: readonly string[];
  /** Both versions were and stay locked, and these dependents go from one to the other. */
  readonly onlyIn?: readonly string[];
}

/** A crate is left at this version. */
export interface Left {
  readonly name: string;
  readonly version: string;
  /** This names the finding that stays, or the version that was not taken. */
  readonly label?: string | undefined;
  readonly reasons: readonly Reason[];
}

/** The account says what `deny fix` or `deny update` does to a lockfile. */
export interface LockAccount {
  readonly changes: readonly CrateChange[];
  /** These say what deserves a look among the new versions, though it stops none. */
  readonly cautions: readonly string[];
  readonly left: readonly Left[];
}
