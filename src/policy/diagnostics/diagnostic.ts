import type { KeyPlace, Place } from "../../base/place.ts";
import type { Crate, DependencyPath } from "../../project/graph/crate.ts";
import type { Identity } from "./identity.ts";

export type CheckName = "advisories" | "bans" | "licenses" | "sources" | "vet";

export type Severity = "error" | "warning" | "note" | "help" | "bug";

/** A level as a policy writes it. */
export type Level = "allow" | "warn" | "deny";

export function severityOf(level: Level): Severity {
  return level === "deny" ? "error" : level === "warn" ? "warning" : "note";
}

export interface Label {
  readonly place: Place;
  readonly message: string;
}

/** A crate that a diagnostic is about, perhaps reached through one of its features. */
export interface Subject {
  readonly crate: Crate;
  readonly feature?: string;
}

/** A change that would settle a diagnostic; `deny fix` applies it. */
export type Edit =
  /** Deletes a policy entry that has no effect. */
  | { readonly kind: "remove"; readonly place: KeyPlace }
  /** Adds an entry to a list in the policy, which loosens it. */
  | { readonly kind: "append"; readonly keyPath: readonly string[]; readonly value: unknown }
  /** Moves a key to its new place in the same file, replacing what is there. */
  | { readonly kind: "move"; readonly place: KeyPlace; readonly keyPath: readonly string[] }
  /** Writes a value, creating the key. */
  | { readonly kind: "set"; readonly place: KeyPlace; readonly value: unknown }
  /** Moves a locked crate to a compatible version. */
  | { readonly kind: "update"; readonly crate: Crate; readonly version?: string };

/** An advisory as cargo-deny's JSON spells it. The keys that reports rely on are typed. */
export interface AdvisoryRecord {
  readonly id: string;
  readonly title: string;
  readonly description: string;
  readonly url: string | null;
  readonly cvss: string | null;
  readonly [key: string]: unknown;
}

/** What a diagnostic says, apart from its code. */
export interface Finding {
  readonly message: string;
  readonly subjects?: readonly Subject[];
  /** Where a rule objects to only some of the paths to its one subject: those, to be shown in place of the shortest. */
  readonly paths?: readonly DependencyPath[];
  /** The first is the primary one. */
  readonly labels?: readonly Label[];
  readonly notes?: readonly string[];
  /** What to do next. */
  readonly remedy?: string;
  readonly edits?: readonly Edit[];
  readonly advisory?: AdvisoryRecord;
  /** The advisory's CVSS base score. */
  readonly score?: number;
  /** The crate's license expression, in normal spelling. */
  readonly license?: string;
  /** The policy entry that the diagnostic reports as unused. */
  readonly unusedEntry?: KeyPlace;
  /** Inclusion graphs in JSON show feature nodes. Implied by a subject with a feature. */
  readonly showsFeatures?: boolean;
}

/** What a rule of a check raises. */
export interface RuleFinding extends Finding {
  readonly identity: Identity;
  /** For a code that is a verdict on most occasions, but on this one stands for something unread. */
  readonly couldNotCheck?: boolean;
}

export interface Diagnostic extends Finding {
  /** Absent on some diagnostics about the policy itself. */
  readonly code: string | undefined;
  /** Absent on diagnostics about the policy itself. */
  readonly check: CheckName | undefined;
  readonly severity: Severity;
  /** Absent on diagnostics about the policy itself. */
  readonly identity?: Identity;
  /** Something was not read, and so not checked. Such a diagnostic is never old and has no edits. */
  readonly couldNotCheck?: boolean;
  /** Already present at the revision given to `--since`, so it does not fail the run. */
  readonly isOld?: boolean;
  /** For a finding that this revision had in a milder form: the facts that are new, in words. */
  readonly worsenedBy?: readonly string[];
}
