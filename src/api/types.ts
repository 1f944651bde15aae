export type CheckName = "advisories" | "bans" | "licenses" | "sources" | "vet";

export type Severity = "error" | "warning" | "note" | "help" | "bug";

/** Each option means what the flag of the same name does, and combines with `[graph]` in the policy as that does. */
export interface GraphOptions {
  /** Relative paths and the search for `Cargo.toml` start here; the process's working directory by default. */
  readonly cwd?: string;
  readonly manifestPath?: string;
  /** The policy; the nearest `deny.toml` by default. */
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
  /** The environment variables; the process's by default. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** Receives the log. Nothing is printed. */
  readonly onLog?: (level: "error" | "warn" | "info" | "debug" | "trace", message: string) => void;
}

export interface CheckOptions extends GraphOptions {
  /** All by default. */
  readonly checks?: readonly CheckName[];
  /** Local advisory databases, used as they are in place of the configured ones. */
  readonly advisoryDatabases?: readonly string[];
}

export interface CrateId {
  /** `name version source`, unique in a graph. */
  readonly id: string;
  readonly name: string;
  readonly version: string;
  /** As in a lockfile, or `path+file://...`. */
  readonly source: string;
}

export interface Dependency {
  readonly id: string;
  readonly kind: "normal" | "build" | "dev";
  /** A triple or `cfg(...)`. */
  readonly target?: string;
}

export interface Crate extends CrateId {
  readonly isMember: boolean;
  /** Those that are switched on, sorted. */
  readonly features: readonly string[];
  readonly dependencies: readonly Dependency[];
}

export interface Graph {
  readonly crates: readonly Crate[];
  /** The ids of the members that the graph starts from. */
  readonly roots: readonly string[];
}

export interface Label {
  readonly file: string;
  /** From 1. */
  readonly line: number;
  /** From 1, in characters. */
  readonly column: number;
  /** The marked text. */
  readonly text: string;
  readonly message: string;
}

/** Its text may come from a crate or an advisory: escape it for wherever you show it. */
export interface Diagnostic {
  /** Absent on diagnostics about the policy itself. */
  readonly check?: CheckName;
  readonly code?: string;
  readonly severity: Severity;
  readonly message: string;
  readonly crates: readonly CrateId[];
  readonly labels: readonly Label[];
  readonly notes: readonly string[];
  /** What to do next. */
  readonly remedy?: string;
  /** The id of the advisory that it reports. */
  readonly advisory?: string;
}

export interface CheckResult {
  /** Whether no check found an error. */
  readonly ok: boolean;
  /** What `deny check` would exit with. */
  readonly exitCode: number;
  /** Of every severity. */
  readonly diagnostics: readonly Diagnostic[];
  readonly graph: Graph;
}
