import type { KeyPlace } from "../../base/place.ts";
import type { Dependency, DependencyKind, FeatureTable, Package } from "../cargo/package.ts";

/** A crate is a package in the resolved graph. */
export interface Crate extends Package {
  readonly isMember: boolean;
  readonly isRoot: boolean;
  /** This points at the crate's `[[package]]` entry. It is absent only when there is no lockfile. */
  readonly lockPlace: KeyPlace | undefined;
  /** The list includes declarations that the graph leaves out. */
  readonly declarations: readonly Dependency[];
  /** The table includes implicit features. */
  readonly declaredFeatures: FeatureTable;
  readonly enabledFeatures: ReadonlySet<string>;
  /** The edges are in the graph order of the dependencies. */
  readonly dependencies: readonly Edge[];
  /** The edges are in the graph order of the dependents. */
  readonly dependents: readonly Edge[];
  /** Lists what an enabled feature switches on in the graph. */
  enables(feature: string): FeatureNode[];
}

/** A node is a feature of a crate, or the crate itself. */
export interface FeatureNode {
  readonly crate: Crate;
  readonly feature?: string | undefined;
}

/** An edge is a declaration that the graph keeps. Two crates are joined once per kind and target expression. */
export interface Edge {
  readonly from: Crate;
  readonly to: Crate;
  readonly kind: DependencyKind;
  readonly declaration: Dependency;
  /** The declaration asks `to` for these features, `default` included. */
  readonly features: readonly string[];
  /** Features of `from` ask for these with `to/feature`. All edges between two crates share the list. */
  readonly forwardedFeatures: readonly string[];
}

export interface CrateGraph {
  /** Crates are ordered by name, then version as text, then source. */
  readonly crates: readonly Crate[];
  readonly roots: readonly Crate[];
  /** Members that the graph leaves out are not listed. */
  readonly members: readonly Crate[];
  /** Cargo would report all of these packages, even those that the graph leaves out. */
  readonly resolvedPackages: readonly Package[];
  /** An exact graph holds only what Cargo really compiles. */
  readonly isExact: boolean;
  /** Lists the crates of one name, in graph order. */
  named(name: string): readonly Crate[];
}

export type Hop = Pick<Edge, "from" | "to" | "kind">;

/** A path leads from a workspace member to a crate. Paths share their beginnings. */
export interface DependencyPath {
  /** The first hop leads from the member to its direct dependency. */
  readonly first: Hop;
  readonly last: Hop;
  readonly before: DependencyPath | undefined;
  readonly length: number;
}

/** Adds a hop to a path, or starts a path with it. */
export function extended(before: DependencyPath | undefined, hop: Hop): DependencyPath {
  return { first: before?.first ?? hop, last: hop, before, length: (before?.length ?? 0) + 1 };
}
