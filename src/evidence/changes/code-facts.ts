import type { BinaryKind } from "../files/suspects.ts";
import type { Unread } from "../rust/file-finder.ts";

const STRONG_KINDS = ["network", "downloader", "credentials"] as const;

/** The most telling come first. */
export const SIGNAL_KINDS = [...STRONG_KINDS, "process", "address", "home", "environment", "encoded"] as const;

export type SignalKind = (typeof SIGNAL_KINDS)[number];

/** A reach is something that code reaches for. */
export interface CodeReach {
  readonly kind: SignalKind;
  /** It stays the same between versions: `std::net::TcpStream`, `curl`, `git clone`, `GITHUB_TOKEN`. */
  readonly what: string;
}

/** A signal is a reach at the first place that shows it. */
export interface Signal extends CodeReach {
  readonly path: string;
  readonly line: number;
  /** This is the line as the crate has it, trimmed and shortened. */
  readonly text: string;
}

export interface CodeReading {
  /** These are the code, the files that it includes, and the scripts that it starts. */
  readonly files: readonly string[];
  readonly signals: readonly Signal[];
  readonly unread: readonly Unread[];
}

export interface Executable {
  readonly path: string;
  readonly format: BinaryKind;
  readonly size: number;
}

export interface FileSummary {
  readonly path: string;
  readonly digest: string;
  /** A binary file has none. */
  readonly lines: number;
}

/** This is what one version's files tell. */
export interface CrateCode {
  readonly buildScripts: readonly string[];
  readonly isProcMacro: boolean;
  /** This covers the build scripts, and the library of a procedural macro. */
  readonly buildTime: CodeReading;
  readonly executables: readonly Executable[];
  readonly files: readonly FileSummary[];
}

export interface VersionCode extends CrateCode {
  /** It is read only if a build script or a macro may call it. */
  readonly library?: CodeReading | undefined;
}

export function isStrong({ kind }: CodeReach): boolean {
  return STRONG_KINDS.some((strong) => strong === kind);
}

export function keyOf({ kind, what }: CodeReach): string {
  return `${kind} ${what}`;
}

export function gainedSignals(before: CodeReading | undefined, after: CodeReading): Signal[] {
  const known = new Set(before?.signals.map(keyOf));
  return after.signals.filter((signal) => !known.has(keyOf(signal)));
}
