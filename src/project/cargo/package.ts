import type { KeyPlace, TextFile } from "../../base/place.ts";
import type { TomlTable } from "../../base/toml/parse.ts";
import type { Source } from "./source.ts";

export type DependencyKind = "normal" | "build" | "dev";

/** One declaration in a manifest or an index entry. */
export interface Dependency {
  /** What the dependent and its features call it. */
  readonly key: string;
  /** The name of the package. */
  readonly name: string;
  /** A valid requirement; absent if the declaration has no version. */
  readonly requirement?: string;
  readonly kind: DependencyKind;
  /** A triple or `cfg(...)`. */
  readonly target?: string;
  readonly optional: boolean;
  readonly defaultFeatures: boolean;
  readonly features: readonly string[];
  /** Absent in an index entry for a package of the same registry. */
  readonly source?: Source;
  /** Asks for built artifacts with the unstable `artifact` key, so the package needs no library. */
  readonly isArtifact?: boolean;
  /** Set for declarations that were read from a manifest. */
  readonly origin?: DependencyOrigin;
}

export interface DependencyOrigin {
  readonly place: KeyPlace;
  /** The entry in `[workspace.dependencies]`, if the declaration inherits. */
  readonly inheritedFrom?: KeyPlace;
  /** Whether `package = "..."` is written in the declaration or in the entry it inherits. */
  readonly isRenamed: boolean;
}

/** What each feature lists. It includes the features that optional dependencies imply. */
export interface FeatureTable {
  get(name: string): readonly string[] | undefined;
  has(name: string): boolean;
  keys(): Iterable<string>;
}

/** What resolution needs to know of a package. An index entry has all of it. */
export interface Summary {
  /** Dev-dependencies play no part unless the package is a member, so an index leaves them out. */
  readonly dependencies: readonly Dependency[];
  readonly features: FeatureTable;
  /** Set if it is from an index: changes whenever the entry does. */
  readonly stamp?: string | undefined;
}

/** What checks need to know of a package and only its manifest tells. */
export interface PackageFacts {
  readonly license?: string;
  /** Relative to the package's directory, with `/`. */
  readonly licenseFile?: string;
  /** The registries it may be published to: absent for any, empty for none. */
  readonly publish?: readonly string[];
  /** Relative to the package's directory, with `/`. */
  readonly buildScript?: string;
  readonly isProcMacro: boolean;
  readonly rustVersion?: string;
}

/** A `Cargo.toml` with a package, after inheritance. */
export interface Manifest extends Summary {
  readonly file: TextFile;
  readonly directory: string;
  readonly name: string;
  readonly version: string;
  readonly facts: PackageFacts;
  /** The whole file as written. */
  readonly document: TomlTable;
  /** The `[package]` table with inherited values filled in. */
  readonly fields: TomlTable;
  /** Where a `[package]` field's value is written, which may be in the workspace's manifest. */
  placeOf(field: string): KeyPlace;
  hasLibrary(): boolean;
}

/** Enough to find a package's index entry and files. */
export interface Package {
  readonly name: string;
  /** A valid version, with its build metadata. */
  readonly version: string;
  readonly source: Source;
  /** SHA-256 of the archive, from the lockfile. */
  readonly checksum?: string | undefined;
  /** Set when the package is on disk and already read: always for a path package. */
  readonly manifest?: Manifest | undefined;
}
