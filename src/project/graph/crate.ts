import type { KeyPlace } from "../../base/place.ts";
import type { Dependency, DependencyKind, FeatureTable, Package } from "../cargo/package.ts";

/** A package in the resolved graph. */
export interface Crate extends Package {
  readonly isMember: boolean;
  readonly isRoot: boolean;
  /** Its `[[package]]` entry in the lockfile; absent only when there is no lockfile to point at. */
  readonly lockPlace: KeyPlace | undefined;
  /** Every declaration, kept or not. */
  readonly declarations: readonly Dependency[];
  /** Every feature it has, implicit ones included. */
  readonly declaredFeatures: FeatureTable;
  readonly enabledFeatures: ReadonlySet<string>;
  /** Ordered by the dependency's place in the graph. */
  readonly dependencies: readonly Edge[];
  /** Ordered by the dependent's place in the graph. */
  readonly dependents: readonly Edge[];
  /** What one of its enabled features switches on in the graph. */
  enables(feature: string): FeatureNode[];
}

/** A feature of a crate, or the crate itself. */
export interface FeatureNode {
  readonly crate: Crate;
  readonly feature?: string | undefined;
}

/** A kept declaration. Two crates are joined once per kind and target expression. */
export interface Edge {
  readonly from: Crate;
  readonly to: Crate;
  readonly kind: DependencyKind;
  readonly declaration: Dependency;
  /** What the declaration asks of `to`, `default` included. */
  readonly features: readonly string[];
  /** What features of `from` ask of `to` with `to/feature`. All edges between two crates share this. */
  readonly forwardedFeatures: readonly string[];
}

export interface CrateGraph {
  /** Ordered by name, then version as text, then source. */
  readonly crates: readonly Crate[];
  readonly roots: readonly Crate[];
  /** The workspace members that are in the graph. */
  readonly members: readonly Crate[];
  /** Every package that Cargo would report for the workspace, those left out of the graph included. */
  readonly resolvedPackages: readonly Package[];
  /** Whether it holds only what Cargo really compiles. */
  readonly isExact: boolean;
  /** The crates of one name, in graph order. */
  named(name: string): readonly Crate[];
}

export type Hop = Pick<Edge, "from" | "to" | "kind">;

/** A way from a workspace member to a crate. Paths share their beginnings. */
export interface DependencyPath {
  /** From the member to its direct dependency. */
  readonly first: Hop;
  readonly last: Hop;
  readonly before: DependencyPath | undefined;
  readonly length: number;
}

/** The path that goes one hop further, or begins with it. */
export function extended(before: DependencyPath | undefined, hop: Hop): DependencyPath {
  return { first: before?.first ?? hop, last: hop, before, length: (before?.length ?? 0) + 1 };
}
