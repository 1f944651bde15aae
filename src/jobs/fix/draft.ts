import { dirname, join } from "node:path";
import type { Environment } from "../../base/environment.ts";
import type { FileChange } from "../../base/files/save-file.ts";
import type { TextFile } from "../../base/place.ts";
import { InvalidConfig } from "../../policy/config/read.ts";
import type { Diagnostic, Edit } from "../../policy/diagnostics/diagnostic.ts";
import type { GraphOptions } from "../../project/graph/project.ts";
import type { Report } from "../../report/report.ts";
import { findPolicyFile, type LoadedPolicy, type PolicyRequest, readPolicy } from "../check/load-policy.ts";
import { openProject, type ProjectRequest } from "../check/open-project.ts";
import { type RunOptions, runChecks } from "../check/run-checks.ts";
import { editPolicy, type PolicyEdit } from "./edit-policy.ts";

/** The policy and the lockfile as they will be, held in memory. */
export class Draft {
  readonly environment: Environment;
  readonly request: ProjectRequest & PolicyRequest;
  /** The diagnostics that the changes so far answer. */
  readonly settled: Diagnostic[] = [];
  private options: RunOptions;
  private readonly originals = new Map<string, string | undefined>();
  private policy: TextFile | undefined;
  private lockfile: TextFile | undefined;
  private newPolicyDirectory: string;

  constructor(environment: Environment, request: ProjectRequest & PolicyRequest, options: RunOptions) {
    this.environment = environment;
    this.request = request;
    this.options = options;
    this.policy = findPolicyFile(environment, request);
    this.newPolicyDirectory = dirname(request.manifestPath);
  }

  async check(graph: GraphOptions = {}): Promise<Report | InvalidConfig> {
    let loaded: LoadedPolicy;
    try {
      loaded = await readPolicy(this.environment, this.request, this.policy);
    } catch (error) {
      if (error instanceof InvalidConfig) return error;
      throw error;
    }
    // A stale lockfile is refused rather than refreshed behind the diff's back.
    const request = { ...this.request, ...graph, locked: true, lockfile: this.lockfile };
    const project = await openProject(this.environment, request, loaded.policy.graph);
    this.newPolicyDirectory = project.workspace.directory;
    const report = await runChecks(project, loaded, this.options).finally(() => project.store.close());
    this.options = { ...this.options, disableFetch: true };
    return report;
  }

  /** The edits that a diagnostic proposes for the project's own policy. Shared files and manifests are not ours. */
  editsOf({ edits = [] }: Diagnostic): PolicyEdit[] {
    return edits.filter(
      (edit: Edit): edit is PolicyEdit =>
        edit.kind === "append" || ("place" in edit && edit.place.file === this.policy),
    );
  }

  /** Gives whether that changed anything. */
  editPolicy(diagnostics: readonly Diagnostic[], isWanted: (edit: PolicyEdit) => boolean): boolean {
    const wanted = (diagnostic: Diagnostic): PolicyEdit[] => this.editsOf(diagnostic).filter(isWanted);
    const answered = diagnostics.filter((diagnostic) => wanted(diagnostic).length > 0);
    const { path, text: before } = this.policy ?? { path: join(this.newPolicyDirectory, "deny.toml"), text: "" };
    const text = editPolicy(before, answered.map(wanted));
    if (text === before) return false;
    this.record(path, this.policy?.text, answered);
    this.policy = { path, text };
    return true;
  }

  replaceLockfile(before: TextFile, after: TextFile, answered: readonly Diagnostic[]): boolean {
    if (after.text === before.text) return false;
    this.record(before.path, before.text, answered);
    this.lockfile = after;
    return true;
  }

  changes(): FileChange[] {
    return [this.policy, this.lockfile]
      .filter((file): file is TextFile => file !== undefined && this.originals.has(file.path))
      .map(({ path, text }) => ({ path, before: this.originals.get(path), after: text }))
      .filter(({ before, after }) => before !== after);
  }

  private record(path: string, before: string | undefined, answered: readonly Diagnostic[]): void {
    if (!this.originals.has(path)) this.originals.set(path, before);
    for (const diagnostic of answered) this.settled.push(diagnostic);
  }
}

/** A finding at level `allow` is one that the policy asks to have left alone. */
export function openFindings({ diagnostics }: Report | InvalidConfig): Diagnostic[] {
  return diagnostics.filter(({ severity }) => severity === "error" || severity === "warning");
}
