import type { Environment, LogLevel } from "../base/environment.ts";
import type { Failure } from "../base/failure.ts";
import type { CheckName, Diagnostic, Severity } from "../policy/diagnostics/diagnostic.ts";
import type { Project } from "../project/graph/project.ts";
import type { LockfileDiff } from "./diff/model.ts";

export const FORMATS = ["human", "json", "sarif", "github", "gitlab", "html"] as const;

export type Format = (typeof FORMATS)[number];

/** A file's name chooses the format where no flag does. */
export function formatOfFile(path: string): Format {
  if (/\.html?$/i.test(path)) return "html";
  if (/\.sarif(?:\.json)?$/i.test(path)) return "sarif";
  return /\.jsonl?$/i.test(path) ? "json" : "human";
}

export interface CheckStats {
  readonly check: CheckName;
  /** These fail the run, so old errors under `--since` are not counted. */
  readonly errors: number;
  readonly warnings: number;
  readonly notes: number;
  readonly helps: number;
}

export interface UncheckedWorkspace {
  readonly name: string;
  readonly failure: Failure;
}

/** Workspaces are named by their directories, from the top. */
export interface RepositoryRun {
  readonly top: string;
  /** Each has the report of a run on it alone. */
  readonly checked: readonly { readonly name: string; readonly report: Report }[];
  /** These fail the run, and each has a diagnostic that says why. */
  readonly unchecked: readonly UncheckedWorkspace[];
  /** The policy leaves these out. */
  readonly excluded: readonly string[];
}

export interface Report {
  /** A run over all workspaces has this. Its `project` is that of the first. */
  readonly repository?: RepositoryRun | undefined;
  /** In a run on one workspace, this tells which others the policy's `[workspaces]` would have checked. */
  readonly wantsWorkspace?: (name: string) => boolean;
  readonly project: Project;
  /** Level overrides are applied. Every severity is included, and so are diagnostics about the policy. */
  readonly diagnostics: readonly Diagnostic[];
  /** Each check that ran has an entry. */
  readonly stats: readonly CheckStats[];
  /** The policy names these sources of advisories, which were not read. */
  readonly unreadSources?: readonly string[];
  /** The run was compared with the revision of this name. */
  readonly since?: string | undefined;
  /** This describes the crates that changed since then, or says why it cannot. Only the HTML page shows it. */
  readonly change?: LockfileDiff | Failure | undefined;
}

export interface TextSink {
  readonly hasColor: boolean;
  /** Text for people is wrapped to this width. A file or a pipe has none. */
  readonly columns?: number | undefined;
  write(text: string): void;
}

/** Says how and where a command writes. */
export interface Output {
  readonly format: Format;
  readonly logLevel: LogLevel | "off";
  readonly stdout: TextSink;
  readonly stderr: TextSink;
  /** Paths below this directory are shown relative to it. */
  readonly cwd: Environment["cwd"];
  /** The chosen format goes to this file, and the terminal then gets the human one. */
  readonly outputFile?: string | undefined;
}

export interface ReportOptions {
  /** Shows many warnings, and old findings, as fully as errors. */
  readonly full?: boolean | undefined;
  readonly showStats?: boolean | undefined;
  readonly hideInclusionGraph?: boolean | undefined;
  /** Shows whole inclusion trees in place of the shortest few paths. */
  readonly allPaths?: boolean | undefined;
  /** This many levels of a human tree show features, in diagnostics about features. */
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

const BATCH_SIZE = 1 << 18;

/** Writes in few system calls, without ever holding the whole of a large report. */
export function writeEach<T>(channel: TextSink, items: Iterable<T>, render: (item: T) => string): void {
  let pending = "";
  for (const item of items) {
    pending += render(item);
    if (pending.length < BATCH_SIZE) continue;
    channel.write(pending);
    pending = "";
  }
  if (pending) channel.write(pending);
}

const URGENCY: Readonly<Record<Severity, number>> = { help: 0, note: 1, warning: 2, bug: 3, error: 4 };

/** Puts old findings before new ones, then goes by rising severity, since people look at the end of the output. */
export function mostUrgentLast(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.toSorted(
    (a, b) => Number(b.isOld ?? false) - Number(a.isOld ?? false) || URGENCY[a.severity] - URGENCY[b.severity],
  );
}

export function mostUrgentFirst(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.toSorted(
    (a, b) => Number(a.isOld ?? false) - Number(b.isOld ?? false) || URGENCY[b.severity] - URGENCY[a.severity],
  );
}
