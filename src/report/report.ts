import type { Environment, LogLevel } from "../base/environment.ts";
import type { CheckName, Diagnostic, Severity } from "../policy/diagnostics/diagnostic.ts";
import type { Project } from "../project/graph/project.ts";

export const FORMATS = ["human", "json", "sarif", "github", "gitlab", "html"] as const;

export type Format = (typeof FORMATS)[number];

export interface CheckStats {
  readonly check: CheckName;
  /** Those that fail the run, so not the old ones under `--since`. */
  readonly errors: number;
  readonly warnings: number;
  readonly notes: number;
  readonly helps: number;
}

/** The result of a run. */
export interface Report {
  readonly project: Project;
  /** After level overrides, of every severity, those about the policy included. */
  readonly diagnostics: readonly Diagnostic[];
  /** One entry per check that ran. */
  readonly stats: readonly CheckStats[];
}

export interface TextSink {
  readonly hasColor: boolean;
  write(text: string): void;
}

/** How and where a command speaks. */
export interface Output {
  readonly format: Format;
  readonly logLevel: LogLevel | "off";
  readonly stdout: TextSink;
  readonly stderr: TextSink;
  /** Paths below this directory are shown relative to it. */
  readonly cwd: Environment["cwd"];
  /** Where the format goes. The terminal then gets the human one. */
  readonly outputFile?: string | undefined;
}

export interface ReportOptions {
  readonly showStats?: boolean | undefined;
  readonly hideInclusionGraph?: boolean | undefined;
  /** Whole inclusion trees in place of the shortest few paths. */
  readonly allPaths?: boolean | undefined;
  /** How many levels of a human tree show features, for diagnostics about features. */
  readonly featureDepth?: number | undefined;
}

export type Reporter = (report: Report, output: Output, options: ReportOptions) => void | Promise<void>;

const VERBOSITY = { off: 0, error: 1, warn: 2, info: 3, debug: 4, trace: 5 } as const;
const LEVEL_OF_SEVERITY = { bug: "error", error: "error", warning: "warn", note: "info", help: "debug" } as const;

export function showsLevel({ logLevel }: Output, level: LogLevel): boolean {
  return VERBOSITY[level] <= VERBOSITY[logLevel];
}

export function showsSeverity(output: Output, severity: Severity): boolean {
  return showsLevel(output, LEVEL_OF_SEVERITY[severity]);
}
