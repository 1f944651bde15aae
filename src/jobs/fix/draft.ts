import { dirname, join } from "node:path";
import type { Environment } from "../../base/environment.ts";
import type { FileChange } from "../../base/files/save-file.ts";
import type { TextFile } from "../../base/place.ts";
import { InvalidConfig } from "../../policy/config/read.ts";
import type { Report } from "../../report/report.ts";
import { findPolicyFile, type LoadedPolicy, type PolicyRequest, readPolicy } from "../check/load-policy.ts";
import { openProject, type ProjectRequest } from "../check/open-project.ts";
import { type RunOptions, runChecks } from "../check/run-checks.ts";
import type { PolicyWork } from "./policy/revision.ts";

/** Holds the policy and the lockfile as they will be, in memory. */
export class Draft {
  readonly environment: Environment;
  request: ProjectRequest & PolicyRequest;
  options: RunOptions;
  policy: TextFile | undefined;
  /** It is absent while the lockfile stays as it is on disk. */
  lockfile: { readonly before: TextFile; readonly after: TextFile } | undefined;
  private readonly originalPolicy: TextFile | undefined;
  private newPolicyDirectory: string;

  constructor(environment: Environment, request: ProjectRequest & PolicyRequest, options: RunOptions) {
    this.environment = environment;
    // A yank or an advisory of a minute ago must count, so the first check asks afresh.
    this.request = { ...request, refreshInterval: 0 };
    this.options = { ...options, refresh: true };
    this.originalPolicy = findPolicyFile(environment, request);
    this.policy = this.originalPolicy;
    this.newPolicyDirectory = dirname(request.manifestPath);
  }

  loadPolicy(): Promise<LoadedPolicy> {
    return readPolicy(this.environment, this.request, this.policy);
  }

  async check(): Promise<Report | InvalidConfig> {
    let loaded: LoadedPolicy;
    try {
      loaded = await this.loadPolicy();
    } catch (error) {
      if (error instanceof InvalidConfig) return error;
      throw error;
    }
    // A stale lockfile is refused rather than refreshed behind the diff's back.
    const request = { ...this.request, locked: true, lockfile: this.lockfile?.after };
    const project = await openProject(this.environment, request, loaded.policy.graph);
    this.newPolicyDirectory = project.workspace.directory;
    const report = await runChecks(project, loaded, this.options).finally(() => project.store.close());
    if (report.stats.some(({ check }) => check === "advisories")) {
      this.options = { ...this.options, disableFetch: true, refresh: false };
    }
    return report;
  }

  /** There is no work without a policy. */
  policyWork(): PolicyWork | undefined {
    const { environment, request, options, policy } = this;
    return policy && { environment, request, options, policy, lockfile: this.lockfile?.after };
  }

  /** Gives whether that changed anything. A workspace without a policy gets one. */
  setPolicy(text: string): boolean {
    if (text === (this.policy?.text ?? "")) return false;
    this.policy = { path: this.policy?.path ?? join(this.newPolicyDirectory, "deny.toml"), text };
    return true;
  }

  changes(): FileChange[] {
    return [{ before: this.originalPolicy, after: this.policy }, { ...this.lockfile }].flatMap(({ before, after }) =>
      after && after.text !== before?.text ? { path: after.path, before: before?.text, after: after.text } : [],
    );
  }
}
