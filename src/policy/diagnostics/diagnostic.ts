import type { KeyPlace, Place } from "../../base/place.ts";
import type { Crate, DependencyPath } from "../../project/graph/crate.ts";
import type { Identity } from "./identity.ts";

export type CheckName = "advisories" | "bans" | "licenses" | "sources" | "vet" | "review";

export type Severity = "error" | "warning" | "note" | "help" | "bug";

export type Level = "allow" | "warn" | "deny";

/** A finding at level `allow` is one that the policy asks to have left alone. */
export function needsAttention({ severity }: Diagnostic): boolean {
  return severity === "error" || severity === "warning";
}

export function severityOf(level: Level): Severity {
  return level === "deny" ? "error" : level === "warn" ? "warning" : "note";
}

export interface Label {
  readonly place: Place;
  readonly message: string;
}

/** A diagnostic is about this crate, perhaps through one of its features. */
export interface Subject {
  readonly crate: Crate;
  readonly feature?: string;
}

/** `deny fix` applies these changes to resolve a diagnostic. */
export type Edit =
  /** Deletes a policy entry that has no effect. */
  | { readonly kind: "remove"; readonly place: KeyPlace }
  /** Adds an entry to a list in the policy, which loosens it. */
  | { readonly kind: "append"; readonly keyPath: readonly string[]; readonly value: unknown }
  /** Moves a key to its new place in the same file, replacing what is there. */
  | { readonly kind: "move"; readonly place: KeyPlace; readonly keyPath: readonly string[] }
  /** Writes a value, creating the key. */
  | { readonly kind: "set"; readonly place: KeyPlace; readonly value: unknown }
  /** Says that another version of a locked crate suits its dependents. */
  | { readonly kind: "update"; readonly crate: Crate };

/** The keys are those of cargo-deny's JSON. Only those that reports rely on are typed. */
export interface AdvisoryRecord {
  readonly id: string;
  readonly title: string;
  readonly description: string;
  readonly url: string | null;
  readonly cvss: string | null;
  readonly [key: string]: unknown;
}

/** A finding is what a diagnostic says, apart from its code. */
export interface Finding {
  readonly message: string;
  readonly subjects?: readonly Subject[];
  /** A rule that objects to only some paths to its subject lists them here. They are shown in place of the shortest. */
  readonly paths?: readonly DependencyPath[];
  /** The first label is the primary one. */
  readonly labels?: readonly Label[];
  readonly notes?: readonly string[];
  /** The remedy tells the user what to do next. */
  readonly remedy?: string;
  readonly edits?: readonly Edit[];
  readonly advisory?: AdvisoryRecord;
  /** This is the advisory's CVSS base score. */
  readonly score?: number;
  /** This is the crate's license expression, in normal spelling. */
  readonly license?: string;
  /** The diagnostic reports this policy entry as unused. */
  readonly unusedEntry?: KeyPlace;
  /** That entry lets in a version that is newer than the locked one, so it may have been written for an update. */
  readonly isEntryAhead?: boolean;
  /** If this is set, or a subject has a feature, inclusion graphs in JSON show feature nodes. */
  readonly showsFeatures?: boolean;
}

export interface RuleFinding extends Finding {
  readonly identity: Identity;
  /** A rule sets this when a code that is usually a verdict stands for something that was not read. */
  readonly couldNotCheck?: boolean;
}

export interface Diagnostic extends Finding {
  /** Some diagnostics about the policy itself have no code. */
  readonly code: string | undefined;
  /** Diagnostics about the policy itself have none. */
  readonly check: CheckName | undefined;
  readonly severity: Severity;
  /** Diagnostics about the policy itself have none. */
  readonly identity?: Identity;
  /** Something was not read, and so not checked. Such a diagnostic is never old and has no edits. */
  readonly couldNotCheck?: boolean;
  /** The finding was already present at the revision given to `--since`, so it does not fail the run. */
  readonly isOld?: boolean;
  /** These texts say what has changed since that revision to bring the finding about, or to make it worse. */
  readonly worsenedBy?: readonly string[];
  /** In a run over all workspaces, these have the finding. Its crates and labels are those of the first. */
  readonly workspaces?: readonly string[];
}

/** Marks a finding as being about a policy entry with no effect, which `deny fix` may delete. */
export function removable(entry: KeyPlace): Pick<Finding, "remedy" | "edits" | "unusedEntry"> {
  return { remedy: "remove it, or run `deny fix`", edits: [{ kind: "remove", place: entry }], unusedEntry: entry };
}

/** Use this for an entry that may only seem unused, since something was not read. `deny fix` leaves it alone. */
export function inDoubt(entry: KeyPlace, remedy: string): Pick<Finding, "remedy" | "edits" | "unusedEntry"> {
  return { remedy, edits: [], unusedEntry: entry };
}
