import { join } from "node:path";
import { InvalidConfig } from "../config/read.ts";
import type { Diagnostic, Edit } from "../diagnostics/diagnostic.ts";
import type { Environment } from "../environment.ts";
import type { Report } from "../report/report.ts";
import { findPolicyFile, type LoadedPolicy, type PolicyRequest, readPolicy } from "../run/load-policy.ts";
import { openProject, type ProjectRequest } from "../run/open-project.ts";
import { type RunOptions, runChecks } from "../run/run-checks.ts";
import type { TextFile } from "../toml/place.ts";
import type { FileChange } from "./changes.ts";
import { editPolicy, type PolicyEdit } from "./edit-policy.ts";
import { type Update, updateLockfile } from "./update-lockfile.ts";

export interface FixOptions extends RunOptions {
  /** The codes and checks whose findings may be settled by loosening the policy. */
  readonly loosen?: readonly string[] | undefined;
}

export interface Fix {
  readonly changes: readonly FileChange[];
  /** The messages of the diagnostics that the changes answer. */
  readonly settled: readonly string[];
  /** What a check finds after the changes, or why none can run. */
  readonly outcome: Report | InvalidConfig;
}

/** Each round settles something for good, so this only guards against two rules that undo each other. */
const MAX_ROUNDS = 20;

/** Works out all changes in memory, checking again after each kind until nothing is left to do. Writes nothing. */
export async function planFix(
  environment: Environment,
  request: ProjectRequest & PolicyRequest,
  options: FixOptions,
): Promise<Fix> {
  const draft = new Draft(environment, request, options);
  for (let round = 0; ; round++) {
    const outcome = await draft.check();
    if (round === MAX_ROUNDS || !(await draft.improve(outcome))) {
      return { changes: draft.changes(), settled: [...draft.settled], outcome };
    }
  }
}

class Draft {
  readonly settled = new Set<string>();
  private readonly environment: Environment;
  private readonly request: ProjectRequest & PolicyRequest;
  private readonly options: FixOptions;
  private readonly originals = new Map<string, string | undefined>();
  private readonly attempted = new Set<string>();
  private policy: TextFile | undefined;
  private lockfile: TextFile | undefined;
  private hasFetched = false;

  constructor(environment: Environment, request: ProjectRequest & PolicyRequest, options: FixOptions) {
    this.environment = environment;
    this.request = request;
    this.options = options;
    this.policy = findPolicyFile(environment, request);
  }

  async check(): Promise<Report | InvalidConfig> {
    let loaded: LoadedPolicy;
    try {
      loaded = await readPolicy(this.environment, this.request, this.policy);
    } catch (error) {
      if (error instanceof InvalidConfig) return error;
      throw error;
    }
    // A stale lockfile is refused rather than refreshed behind the diff's back.
    const request = { ...this.request, locked: true, lockfile: this.lockfile };
    const project = await openProject(this.environment, request, loaded.policy.graph);
    const disableFetch = this.options.disableFetch || this.hasFetched;
    this.hasFetched = true;
    return runChecks(project, loaded, { ...this.options, disableFetch }).finally(() => project.store.close());
  }

  /** Migrations come first, then updates, which may make entries stale, and loosening only for what then remains. */
  async improve(outcome: Report | InvalidConfig): Promise<boolean> {
    const open = outcome.diagnostics.filter(({ severity }) => severity === "error" || severity === "warning");
    const tidies = (edit: Edit): edit is PolicyEdit => "place" in edit && edit.place.file === this.policy;
    if (
      this.edit(
        open.filter(({ check }) => !check),
        tidies,
      )
    )
      return true;
    if (outcome instanceof InvalidConfig) return false;
    if ((await this.update(open, outcome)) || this.edit(open, tidies)) return true;
    const accepted = open.filter(({ code, check }) =>
      this.options.loosen?.some((name) => name === code || name === check),
    );
    return this.edit(
      accepted,
      (edit) => edit.kind === "append",
      join(outcome.project.workspace.directory, "deny.toml"),
    );
  }

  changes(): FileChange[] {
    return [this.policy, this.lockfile]
      .filter((file): file is TextFile => file !== undefined && this.originals.has(file.path))
      .map(({ path, text }) => ({ path, before: this.originals.get(path), after: text }))
      .filter(({ before, after }) => before !== after);
  }

  private edit(
    diagnostics: readonly Diagnostic[],
    isWanted: (edit: Edit) => edit is PolicyEdit,
    newPath = "",
  ): boolean {
    const answered = diagnostics.filter(({ edits }) => edits?.some(isWanted));
    const before = this.policy?.text ?? "";
    const text = editPolicy(
      before,
      answered.map(({ edits = [] }) => edits.filter(isWanted)),
    );
    if (text === before) return false;
    this.policy = this.revise(this.policy, { path: this.policy?.path ?? newPath, text }, answered);
    return true;
  }

  private async update(diagnostics: readonly Diagnostic[], { project }: Report): Promise<boolean> {
    const wanted = new Map<Update, Diagnostic>();
    for (const diagnostic of diagnostics) {
      for (const edit of diagnostic.edits ?? []) {
        if (edit.kind !== "update") continue;
        const { name, version, source } = edit.crate;
        const update = { name, version, source: source.id, precise: edit.version };
        if (!this.attempted.has(JSON.stringify(update))) wanted.set(update, diagnostic);
        this.attempted.add(JSON.stringify(update));
      }
    }
    const before = project.lockfile?.file;
    if (!before || wanted.size === 0) return false;
    if (this.request.locked || this.request.metadataPath !== undefined) {
      this.environment.log(
        "warn",
        "updates would settle findings, but --locked, --frozen and --metadata-path forbid them",
      );
      return false;
    }
    const request = { lockfile: before, updates: [...wanted.keys()], offline: project.network.offline };
    const { lockfile, refused } = await updateLockfile(this.environment, request);
    for (const { update, reason } of refused) {
      this.environment.log("warn", `cannot update ${update.name} ${update.version}: ${reason}`);
      wanted.delete(update);
    }
    if (lockfile.text === before.text) return false;
    this.lockfile = this.revise(before, lockfile, [...wanted.values()]);
    return true;
  }

  private revise(before: TextFile | undefined, after: TextFile, answered: readonly Diagnostic[]): TextFile {
    if (!this.originals.has(after.path)) this.originals.set(after.path, before?.text);
    for (const { code, message } of answered) this.settled.add(code ? `${code}: ${message}` : message);
    return after;
  }
}
