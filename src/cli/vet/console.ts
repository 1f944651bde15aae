import { resolve } from "node:path";
import type { Environment } from "../../base/environment.ts";
import type { Failure } from "../../base/failure.ts";
import { isAbsent } from "../../base/files/read.ts";
import { saveFile } from "../../base/files/save-file.ts";
import { Failures, type Problem } from "../../evidence/audits/problem.ts";
import type { EditResult } from "../../jobs/vet/edit.ts";
import type { VetOutcome } from "../../jobs/vet/project.ts";
import { diagnosticOf } from "../../report/failure.ts";
import type { Output, TextSink } from "../../report/report.ts";
import { safeText } from "../../report/terminal/safe-text.ts";
import { loadStyles } from "../../report/terminal/styles.ts";
import { errorJson, verdictJson } from "../../report/vet/json.ts";
import { verdictText } from "../../report/vet/verdict.ts";
import { writeDiagnostics } from "../../report/write.ts";
import { Session } from "../session.ts";
import type { Terminal } from "../terminal.ts";
import type { GlobalOptions } from "./options.ts";

/** Writes a vet command's reports, warnings and errors in cargo-vet's forms. */
export class Console {
  readonly session: Session;
  readonly terminal: Terminal;
  readonly options: GlobalOptions;
  readonly environment: Environment;
  readonly out: TextSink;
  /** Output for a file waits here until the command ends. */
  private readonly files = new Map<string, string[]>();
  private hasResult = false;

  constructor(terminal: Terminal, options: GlobalOptions) {
    const { verbose, color, cacheDir, currentTime, outputFile, logFile } = options;
    this.session = new Session(
      terminal,
      { logLevel: verbose, color },
      {
        environment: (usual): Environment => ({
          ...usual,
          variables: cacheDir === undefined ? usual.variables : { ...usual.variables, DENY_CACHE_DIR: cacheDir },
          now: currentTime ?? usual.now,
        }),
        stdout: outputFile === undefined ? undefined : this.fileChannel(outputFile),
        stderr: logFile === undefined ? undefined : this.fileChannel(logFile),
        showFailure: (failure, output): Promise<void> => this.showFailure(failure, output),
      },
    );
    this.terminal = terminal;
    this.options = options;
    this.environment = this.session.environment;
    this.out = this.session.output.stdout;
  }

  get wantsJson(): boolean {
    return this.options.outputFormat === "json";
  }

  /** Tells whether there is someone to ask. */
  get isInteractive(): boolean {
    return this.terminal.stdout.isTerminal && this.options.outputFile === undefined && this.terminal.stdinIsTerminal;
  }

  /** The lines must be safe already. */
  print(...lines: readonly string[]): void {
    this.out.write(`${lines.join("\n")}\n`);
  }

  async reportVerdict({ verdict, suggestions }: VetOutcome): Promise<void> {
    if (this.wantsJson) this.print(verdictJson(verdict, suggestions));
    else this.print(verdictText(verdict, suggestions, await loadStyles(this.out.hasColor)));
  }

  /** Says what a writing command did; in JSON, which files it changed. */
  reportDone({ summary, files }: EditResult): void {
    if (this.wantsJson) this.print(JSON.stringify({ changed_files: files }, null, 2));
    else if (summary !== undefined) this.print(safeText(summary));
    else this.print(files.length === 0 ? "The store is unchanged." : `Updated ${files.join(" and ")}.`);
  }

  async warn(problems: readonly Problem[]): Promise<void> {
    const warnings = problems.map((problem) => diagnosticOf(problem, "warning"));
    if (warnings.length > 0) await writeDiagnostics(warnings, this.session.output);
  }

  /** Notes that the command has reached its end, and passes its exit code on. */
  complete(exitCode: number): number {
    this.hasResult = true;
    return exitCode;
  }

  /** Without a result to take its place, the output file keeps what it holds. */
  flush(): void {
    for (const [path, texts] of this.files) {
      if (this.hasResult || path === this.options.logFile)
        saveFile(resolve(this.environment.cwd, path), texts.join(""));
    }
  }

  private async showFailure(failure: Failure, output: Output): Promise<void> {
    const failures = failure instanceof Failures ? failure.all : [failure];
    const diagnostics = failures.map((each) => diagnosticOf(each));
    if (!this.wantsJson) return writeDiagnostics(diagnostics, output);
    const json = errorJson(failures);
    // cargo-vet puts this in the output file, which is harmless only if there is none yet.
    const { outputFile } = this.options;
    this.hasResult = outputFile === undefined || isAbsent(resolve(this.environment.cwd, outputFile));
    if (this.hasResult) this.print(json);
    else this.terminal.stdout.write(`${json}\n`);
  }

  private fileChannel(path: string): TextSink {
    const texts = this.files.get(path) ?? [];
    this.files.set(path, texts);
    return { hasColor: false, write: (text): void => void texts.push(text) };
  }
}

/** cargo-vet exits with this for failed vetting and for every error alike. */
export const FAILED = 255;

export const MISUSED = 2;
