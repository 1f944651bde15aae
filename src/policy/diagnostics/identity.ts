import type { Place } from "../../base/place.ts";
import type { DependencyKind, Package } from "../../project/cargo/package.ts";
import type { Crate, Edge } from "../../project/graph/crate.ts";

/**
 * An identity says what a finding is, whatever its wording. Two findings are the same if their code, advisory, crates
 * (or else `entry`) and `details` are. Fingerprints are made of these, so a change to them reopens users' alerts.
 */
export interface Identity {
  /** A finding with no crate is about this key or string in the policy or a manifest. */
  readonly entry?: Place | undefined;
  /** Details, such as a file's path, tell apart the findings that one code has for one crate or entry. */
  readonly details: readonly string[];
  /** The finding has become worse if it has a fact that it did not have. */
  readonly facts: readonly Fact[];
  /** A finding takes RustSec's id and kind once there are any. Its fingerprint keeps those of the flaw's oldest record. */
  readonly firstKnownAs?: { readonly advisory: string; readonly code: string } | undefined;
}

export type Fact =
  /** The fact is a version, source and commit. A path package is the user's own, so only its name counts. */
  | { readonly kind: "package"; readonly package: Package }
  /** The facts are the direct dependents and the members that need the crate, each with its kind of dependency. */
  | ({ readonly kind: "uses"; readonly crate: Crate } & UseLimits)
  /** The facts are the dependents that ask for the feature. */
  | { readonly kind: "feature"; readonly crate: Crate; readonly feature: string }
  /** Only `values` are compared. `description` is for people. */
  | { readonly kind: "stated"; readonly values: readonly string[]; readonly description: string };

/** A rule gives these limits if it objects to only some uses of a crate. */
export interface UseLimits {
  readonly edges?: readonly Edge[] | undefined;
  readonly counts?: ((member: Crate, kind: DependencyKind, edge: Edge) => boolean) | undefined;
}

type Particulars = Partial<Pick<Identity, "details" | "facts">>;

/** Use this for a finding that each new use of the crate makes worse, such as an advisory or a ban. */
export function aboutUse(crate: Crate, { details, facts = [], edges, counts }: Particulars & UseLimits = {}): Identity {
  return aboutCrate(crate, { details, facts: [...facts, { kind: "uses", crate, edges, counts }] });
}

/** Use this for a finding that is the same whoever uses the crate, as with a fault in its manifest. */
export function aboutCrate(crate: Package, { details = [], facts = [] }: Particulars = {}): Identity {
  return { details, facts: [{ kind: "package", package: crate }, ...facts] };
}

/** Use this for a finding about something written in a file. With no place, it is about the run as a whole. */
export function aboutEntry(entry: Place | undefined, { details = [], facts = [] }: Particulars = {}): Identity {
  return { entry, details, facts };
}

export function stated(values: readonly string[], description: string): Fact {
  return { kind: "stated", values, description };
}
