import type { Place } from "../../base/place.ts";
import type { DependencyKind, Package } from "../../project/cargo/package.ts";
import type { Crate, Edge } from "../../project/graph/crate.ts";

/**
 * What a finding is, whatever its wording. Two findings are the same if their code, advisory, crates (or else `entry`)
 * and `details` are. Fingerprints are made of these, so a change to them reopens users' alerts.
 */
export interface Identity {
  /** For a finding with no crate: the key or string that names what it is about, in the policy or a manifest. */
  readonly entry?: Place | undefined;
  /** What tells apart the findings that one code can have for one crate or entry, such as a file's path. */
  readonly details: readonly string[];
  /** The finding has become worse if it has a fact that it did not have. */
  readonly facts: readonly Fact[];
}

export type Fact =
  /** This very code: a version, source and commit. A path package is the user's own, and known by its name. */
  | { readonly kind: "package"; readonly package: Package }
  /** Each direct dependent and each workspace member that needs the crate, and how much. */
  | ({ readonly kind: "uses"; readonly crate: Crate } & UseLimits)
  /** Each dependent that asks for the feature. */
  | { readonly kind: "feature"; readonly crate: Crate; readonly feature: string }
  /** Only `values` are compared. `description` is for people. */
  | { readonly kind: "stated"; readonly values: readonly string[]; readonly description: string };

/** For a rule that objects to only some uses of a crate. */
export interface UseLimits {
  readonly edges?: readonly Edge[] | undefined;
  readonly counts?: ((member: Crate, kind: DependencyKind, edge: Edge) => boolean) | undefined;
}

type Particulars = Partial<Pick<Identity, "details" | "facts">>;

/** For a finding that every use of the crate adds to, as with an advisory or a ban. */
export function aboutUse(crate: Crate, { details, facts = [], edges, counts }: Particulars & UseLimits = {}): Identity {
  return aboutCrate(crate, { details, facts: [...facts, { kind: "uses", crate, edges, counts }] });
}

/** For a finding that is the same whoever uses the crate, as with a fault in its manifest. */
export function aboutCrate(crate: Package, { details = [], facts = [] }: Particulars = {}): Identity {
  return { details, facts: [{ kind: "package", package: crate }, ...facts] };
}

/** For a finding about something written in a file. With no place, it is about the run as a whole. */
export function aboutEntry(entry: Place | undefined, { details = [], facts = [] }: Particulars = {}): Identity {
  return { entry, details, facts };
}

export function stated(values: readonly string[], description: string): Fact {
  return { kind: "stated", values, description };
}
