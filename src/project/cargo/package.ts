import type { KeyPlace, TextFile } from "../../base/place.ts";
import type { TomlTable } from "../../base/toml/parse.ts";
import type { Source } from "./source.ts";

export type DependencyKind = "normal" | "build" | "dev";

/** A dependency is one declaration in a manifest or an index entry. */
export interface Dependency {
  /** The dependent and its features use this name, which differs from `name` after a rename. */
  readonly key: string;
  readonly name: string;
  /** The requirement is valid. It is absent if the declaration has no version. */
  readonly requirement?: string;
  readonly kind: DependencyKind;
  /** The target is a triple or `cfg(...)`. */
  readonly target?: string;
  readonly optional: boolean;
  readonly defaultFeatures: boolean;
  readonly features: readonly string[];
  /** An index entry gives no source for a package of the same registry. */
  readonly source?: Source;
  /** The declaration has the unstable `artifact` key, so the package needs no library. */
  readonly isArtifact?: boolean;
  /** Only a declaration that was read from a manifest has an origin. */
  readonly origin?: DependencyOrigin;
}

export interface DependencyOrigin {
  readonly place: KeyPlace;
  /** The declaration inherits from this entry of `[workspace.dependencies]`. */
  readonly inheritedFrom?: KeyPlace;
  /** The declaration, or the entry that it inherits, has `package = "..."`. */
  readonly isRenamed: boolean;
}

/** The table includes the features that optional dependencies imply. */
export interface FeatureTable {
  get(name: string): readonly string[] | undefined;
  has(name: string): boolean;
  keys(): Iterable<string>;
}

/** A summary is what resolution needs to know of a package. An index entry has all of it. */
export interface Summary {
  /** Dev-dependencies play no part unless the package is a member, so an index leaves them out. */
  readonly dependencies: readonly Dependency[];
  readonly features: FeatureTable;
  /** A summary from an index has a stamp, which changes whenever the entry does. */
  readonly stamp?: string | undefined;
}

/** Checks need these facts, and only the manifest has them. */
export interface PackageFacts {
  readonly license?: string;
  /** The path is relative to the package's directory and uses `/`. */
  readonly licenseFile?: string;
  /** The package may be published to these registries, or to any if this is absent. */
  readonly publish?: readonly string[];
  /** The path is relative to the package's directory and uses `/`. */
  readonly buildScript?: string;
  readonly isProcMacro: boolean;
  /** `proc-macro = false` makes Cargo build it like a library, though its `crate-type` has rustc make a macro of it. */
  readonly isMacroForTarget?: true;
  readonly rustVersion?: string;
}

/** A manifest is a `Cargo.toml` that has a package, after inheritance. */
export interface Manifest extends Summary {
  readonly file: TextFile;
  readonly directory: string;
  readonly name: string;
  readonly version: string;
  readonly facts: PackageFacts;
  /** This is the whole file as written. */
  readonly document: TomlTable;
  /** This is the `[package]` table with inherited values filled in. */
  readonly fields: TomlTable;
  /** The value of a `[package]` field may be written in the workspace's manifest. */
  placeOf(field: string): KeyPlace;
  hasLibrary(): boolean;
}

/** These fields are enough to find a package's index entry and files. */
export interface Package {
  readonly name: string;
  /** The version is valid and includes its build metadata. */
  readonly version: string;
  readonly source: Source;
  /** The lockfile gives this SHA-256 of the archive. */
  readonly checksum?: string | undefined;
  /** This is set when the package is on disk and already read, as a path package always is. */
  readonly manifest?: Manifest | undefined;
}
