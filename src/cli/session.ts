import { resolve } from "node:path";
import type { Command } from "commander";
import type { Environment } from "../base/environment.ts";
import { Failure } from "../base/failure.ts";
import type { Policy } from "../checks/policy.ts";
import { type LoadedPolicy, loadPolicy, type PolicyRequest } from "../jobs/check/load-policy.ts";
import { openProject, type ProjectRequest } from "../jobs/check/open-project.ts";
import { InvalidConfig } from "../policy/config/read.ts";
import { findManifest } from "../project/cargo/find-manifest.ts";
import type { Project } from "../project/graph/project.ts";
import type { Channel, Output } from "../report/report.ts";
import { writeDiagnostics, writeFailure, writeLog } from "../report/write.ts";
import { usesColor } from "./color.ts";
import { INCOMPLETE } from "./exit-code.ts";
import type { RootOptions } from "./root-options.ts";
import type { OutputStream, Terminal } from "./terminal.ts";

/** What one command works with. Nothing is read until it is asked for. */
export class Session {
  readonly terminal: Terminal;
  readonly options: RootOptions;
  readonly environment: Environment;
  readonly output: Output;
  /** Every command with all its flags. */
  readonly commandTree: () => Promise<Command>;
  private readonly projects: Project[] = [];

  constructor(terminal: Terminal, options: RootOptions, commandTree: () => Promise<Command>) {
    const { logLevel = "warn", format = "human", outputFile, color } = options;
    this.terminal = terminal;
    this.options = options;
    this.commandTree = commandTree;
    this.environment = terminal.environment((level, text) => writeLog(level, text, this.output), logLevel !== "off");
    const { cwd, variables } = this.environment;
    const channel = (stream: OutputStream): Channel => ({
      hasColor: usesColor(color, stream, variables),
      write: (text) => stream.write(text),
    });
    this.output = {
      format,
      logLevel,
      stdout: channel(terminal.stdout),
      stderr: channel(terminal.stderr),
      cwd,
      outputFile: outputFile === undefined ? undefined : resolve(cwd, outputFile),
    };
  }

  manifestPath(): string {
    return findManifest(this.environment.cwd, this.options.manifestPath);
  }

  /** The policy, whose warnings the caller shows. */
  loadPolicy(): Promise<LoadedPolicy> {
    return loadPolicy(this.environment, this.request());
  }

  /** The policy, after showing its warnings. */
  async policy(): Promise<Policy> {
    const { policy, warnings } = await this.loadPolicy();
    if (warnings.length > 0) await writeDiagnostics(warnings, this.output);
    return policy;
  }

  /** The root flags, as the loaders of the policy and the project take them. */
  request(): ProjectRequest & PolicyRequest {
    const { locked, offline, frozen, target, config, ...rest } = this.options;
    return {
      ...rest,
      manifestPath: this.manifestPath(),
      configPath: config,
      targets: target?.map((triple) => ({ triple, features: [] })),
      locked: locked || frozen,
      offline: offline || frozen,
    };
  }

  /** The graph that the flags and the policy's `[graph]` describe. It is closed when the command ends. */
  async project(policy: Policy | undefined, changes: Partial<ProjectRequest> = {}): Promise<Project> {
    const project = await openProject(this.environment, { ...this.request(), ...changes }, policy?.graph);
    this.projects.push(project);
    return project;
  }

  /** Runs a command to its exit code, and reports why if it cannot be completed. */
  async perform(command: () => Promise<number>): Promise<number> {
    try {
      const { target = [], host } = this.options;
      const triples = host === undefined ? target : [...target, host];
      if (triples.length > 0) (await import("../jobs/check/targets.ts")).checkTriples(this.environment, triples);
      return await command();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      // Even a silenced run says why it has no verdict.
      const output: Output = this.output.logLevel === "off" ? { ...this.output, logLevel: "error" } : this.output;
      if (error instanceof InvalidConfig) await writeDiagnostics(error.diagnostics, output);
      await writeFailure(error, output);
      return INCOMPLETE;
    } finally {
      for (const { store } of this.projects) await store.close();
    }
  }
}
