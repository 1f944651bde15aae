export type CheckName = "advisories" | "bans" | "licenses" | "sources" | "vet" | "review";

export type Severity = "error" | "warning" | "note" | "help" | "bug";

/** Each option means what the flag of the same name does, and combines with `[graph]` in the policy as that does. */
export interface GraphOptions {
  /** Relative paths and the search for `Cargo.toml` start here. The default is the process's working directory. */
  readonly cwd?: string;
  readonly manifestPath?: string;
  /** This is the path of the policy. The default is the nearest `deny.toml`. */
  readonly config?: string;
  readonly workspace?: boolean;
  readonly targets?: readonly string[];
  readonly exclude?: readonly string[];
  readonly features?: readonly string[];
  readonly allFeatures?: boolean;
  readonly noDefaultFeatures?: boolean;
  readonly excludeDev?: boolean;
  readonly excludeUnpublished?: boolean;
  readonly exact?: boolean;
  readonly locked?: boolean;
  readonly offline?: boolean;
  /** These variables replace the process's environment. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Receives the log. Nothing is printed. */
  readonly onLog?: (level: "error" | "warn" | "info" | "debug" | "trace", message: string) => void;
}

export interface CheckOptions extends GraphOptions {
  /** All checks run by default. */
  readonly checks?: readonly CheckName[];
  /** These are used in place of the configured databases: RustSec folders, or folders or zips of OSV records. */
  readonly advisoryDatabases?: readonly string[];
  /** Findings that this git revision has too are old, and `review` judges what has changed since. */
  readonly since?: string;
  /** Checks every workspace of the repository, or if false only one. By default `[workspaces]` in the policy decides. */
  readonly allWorkspaces?: boolean;
}

export interface CrateId {
  /** The id is `name version source`, and is unique in a graph. */
  readonly id: string;
  readonly name: string;
  readonly version: string;
  /** The source is spelt as in a lockfile, or as `path+file://...`. */
  readonly source: string;
}

export interface Dependency {
  readonly id: string;
  readonly kind: "normal" | "build" | "dev";
  /** The target is a triple or `cfg(...)`. */
  readonly target?: string;
}

export interface Crate extends CrateId {
  readonly isMember: boolean;
  /** These features are switched on. They are sorted. */
  readonly features: readonly string[];
  readonly dependencies: readonly Dependency[];
}

export interface Graph {
  readonly crates: readonly Crate[];
  /** The graph starts from the members with these ids. */
  readonly roots: readonly string[];
}

export interface Label {
  readonly file: string;
  /** Lines count from 1. */
  readonly line: number;
  /** Columns count characters, from 1. */
  readonly column: number;
  /** This is the marked text. */
  readonly text: string;
  readonly message: string;
}

/** Its text may come from a crate or an advisory: escape it for wherever you show it. */
export interface Diagnostic {
  /** A diagnostic about the policy itself has no check. */
  readonly check?: CheckName;
  readonly code?: string;
  readonly severity: Severity;
  readonly message: string;
  readonly crates: readonly CrateId[];
  readonly labels: readonly Label[];
  readonly notes: readonly string[];
  /** The remedy says what to do next. */
  readonly remedy?: string;
  /** This is the id of the advisory that it reports. */
  readonly advisory?: string;
  /** These are the other ids of that advisory, if it has any. */
  readonly advisoryAliases?: readonly string[];
  /** The revision given as `since` has this finding too, so it does not fail the run. */
  readonly isOld?: boolean;
  /** In a run over all workspaces, these have the finding. Its labels are those of the first. */
  readonly workspaces?: readonly string[];
}

export interface CheckResult {
  /** It is true if no check found an error, and no workspace went unchecked. */
  readonly ok: boolean;
  /** `deny check` would exit with this code. */
  readonly exitCode: number;
  /** Every severity is included. */
  readonly diagnostics: readonly Diagnostic[];
  /** In a run over all workspaces, this is the graph of the first. */
  readonly graph: Graph;
  /** A run over all workspaces lists those that it checked. */
  readonly workspaces?: readonly { readonly name: string; readonly graph: Graph }[];
  /** This says what the verdict holds for. */
  readonly coverage: Coverage;
}

export interface Coverage {
  /** The total is that of the lockfile. */
  readonly crates: Share;
  readonly members: NamedShare;
  /** Workspaces are named by their directories, from the top of the repository. */
  readonly workspaces: NamedShare;
  /** The policy names these OSV sources, and `advisoryDatabases` put no OSV records in their place. */
  readonly unread?: readonly string[];
}

export interface Share {
  readonly checked: number;
  readonly total: number;
  /** These flags of the command, such as `--all-features`, bring in more. */
  readonly add: readonly string[];
  /** These flags, or their keys in `[graph]`, keep some out. */
  readonly drop: readonly string[];
}

export interface NamedShare extends Share {
  readonly leftOut: readonly string[];
}
