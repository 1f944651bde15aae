import { resolve } from "node:path";
import type { Command } from "commander";
import { toCompletion } from "../base/completion.ts";
import type { Environment } from "../base/environment.ts";
import { Failure } from "../base/failure.ts";
import type { Closable, JobContext, JobRequest } from "../jobs/check/context.ts";
import { InvalidConfig } from "../policy/config/read.ts";
import type { Diagnostic } from "../policy/diagnostics/diagnostic.ts";
import { findManifest, startingManifest } from "../project/cargo/workspace.ts";
import type { Output, TextSink } from "../report/report.ts";
import { writeDiagnostics, writeFailure, writeLog } from "../report/write.ts";
import { usesColor } from "./color.ts";
import { lazy } from "./lazy.ts";
import type { RootOptions } from "./root-options.ts";
import type { OutputStream, Terminal } from "./terminal.ts";

/** A tool departs from the usual session in these ways. */
export interface SessionSetup {
  /** Returns every command with all its flags. */
  commandTree?(): Promise<Command>;
  environment?(usual: Environment): Environment;
  readonly stdout?: TextSink | undefined;
  readonly stderr?: TextSink | undefined;
  readonly hidesProgress?: boolean | undefined;
  showFailure?(failure: Failure, output: Output): Promise<void>;
}

/** A session is one run of a command of any of the four tools. It reads nothing until it is asked. */
export class Session implements JobContext {
  readonly terminal: Terminal;
  readonly options: RootOptions;
  readonly environment: Environment;
  readonly output: Output;
  private readonly setup: SessionSetup;
  private readonly resources: Closable[] = [];

  constructor(terminal: Terminal, options: RootOptions, setup: SessionSetup = {}) {
    const { logLevel = "warn", format = "human", outputFile, color } = options;
    this.terminal = terminal;
    this.options = options;
    this.setup = setup;
    const showsProgress = logLevel !== "off" && !setup.hidesProgress;
    const usual = terminal.environment((level, text) => writeLog(level, text, this.output), showsProgress);
    this.environment = setup.environment?.(usual) ?? usual;
    const { cwd, variables } = this.environment;
    const channel = (stream: OutputStream): TextSink => ({
      hasColor: usesColor(color, stream, variables),
      columns: stream.columns ?? (Number(variables.COLUMNS) || undefined),
      write: (text) => stream.write(text),
    });
    this.output = {
      format,
      logLevel,
      stdout: setup.stdout ?? channel(terminal.stdout),
      stderr: setup.stderr ?? channel(terminal.stderr),
      cwd,
      outputFile: outputFile === undefined ? undefined : resolve(cwd, outputFile),
    };
  }

  commandTree(): Promise<Command> {
    return this.setup.commandTree?.() ?? Promise.reject(new Error("this tool lists no commands"));
  }

  showWarnings(warnings: readonly Diagnostic[]): Promise<void> {
    return writeDiagnostics(warnings, this.output);
  }

  request(): JobRequest {
    if (this.options.allWorkspaces) {
      throw new Failure("this command works on one workspace", {
        remedy: "drop --all-workspaces, which is for check, diff, fetch, fix, init and update",
      });
    }
    return { ...this.start(), manifestPath: findManifest(this.environment.cwd, this.options.manifestPath) };
  }

  start(): JobRequest {
    const { locked, offline, frozen, target, config, oneWorkspace, ...rest } = this.options;
    return {
      ...rest,
      manifestPath: startingManifest(this.environment.cwd, this.options.manifestPath),
      allWorkspaces: rest.allWorkspaces ?? (oneWorkspace ? false : undefined),
      configPath: config,
      targets: target?.map((triple) => ({ triple, features: [] })),
      locked: locked || frozen,
      offline: offline || frozen,
    };
  }

  closeAtEnd(resource: Closable): void {
    this.resources.push(resource);
  }

  /** Runs a command to its exit code. Gives undefined, after showing why, if it cannot be completed. */
  perform(command: () => Promise<number>): Promise<number | undefined> {
    const run = async (): Promise<number> => {
      const { target = [], host } = this.options;
      const triples = host === undefined ? target : [...target, host];
      if (triples.length > 0) (await lazy.targets()).checkTriples(this.environment, triples);
      return command();
    };
    const close = async (): Promise<void> => {
      for (const resource of this.resources) await resource.close();
    };
    return this.attempt(() => toCompletion(run)).finally(() => toCompletion(close));
  }

  /** Gives undefined, after showing why, if the work cannot be completed. */
  async attempt<T>(work: () => T | Promise<T>, output: Output = this.output): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      await this.showFailure(error, output);
      return undefined;
    }
  }

  async showFailure(failure: Failure, usual: Output = this.output): Promise<void> {
    // Even a silenced run says why it has no verdict.
    const output: Output = usual.logLevel === "off" ? { ...usual, logLevel: "error" } : usual;
    if (this.setup.showFailure) return this.setup.showFailure(failure, output);
    if (failure instanceof InvalidConfig) await writeDiagnostics(failure.diagnostics, output);
    await writeFailure(failure, output);
  }
}
