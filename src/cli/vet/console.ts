import { resolve } from "node:path";
import type { Environment } from "../../base/environment.ts";
import type { Failure } from "../../base/failure.ts";
import { saveFile } from "../../base/files/save-file.ts";
import { Failures, type Problem } from "../../evidence/audits/problem.ts";
import type { Channel, Output } from "../../report/report.ts";
import { safeText } from "../../report/terminal/safe-text.ts";
import { writeDiagnostics, writeLog } from "../../report/write.ts";
import { usesColor } from "../color.ts";
import type { OutputStream, Terminal } from "../terminal.ts";
import type { GlobalOptions } from "./options.ts";

/** Where a command's reports, warnings and errors go. */
export class Console {
  readonly terminal: Terminal;
  readonly options: GlobalOptions;
  readonly environment: Environment;
  readonly out: Channel;
  readonly #output: Output;
  /** What is bound for a file, which is written when the command ends. */
  readonly #files = new Map<string, string[]>();

  constructor(terminal: Terminal, options: GlobalOptions) {
    const base = terminal.environment((level, text) => writeLog(level, text, this.#output), options.verbose !== "off");
    const { cwd } = base;
    const variables =
      options.cacheDir === undefined ? base.variables : { ...base.variables, DENY_CACHE_DIR: options.cacheDir };
    const channel = (stream: OutputStream, path: string | undefined): Channel =>
      path === undefined
        ? { hasColor: usesColor(options.color, stream, variables), write: (text): void => stream.write(text) }
        : this.#fileChannel(resolve(cwd, path));
    this.terminal = terminal;
    this.options = options;
    this.environment = { ...base, variables, now: options.currentTime ?? base.now };
    this.out = channel(terminal.stdout, options.outputFile);
    const stderr = channel(terminal.stderr, options.logFile);
    this.#output = { format: "human", logLevel: options.verbose, stdout: this.out, stderr, cwd };
  }

  get wantsJson(): boolean {
    return this.options.outputFormat === "json";
  }

  /** Whether there is someone to ask. */
  get isInteractive(): boolean {
    return this.terminal.stdout.isTerminal && this.options.outputFile === undefined && this.terminal.stdinIsTerminal;
  }

  /** The lines must be safe already. */
  print(...lines: readonly string[]): void {
    this.out.write(`${lines.join("\n")}\n`);
  }

  /** Says what a writing command did; in JSON, which files it changed. */
  reportDone(summary: string | undefined, files: readonly string[]): void {
    if (this.wantsJson) this.print(JSON.stringify({ changed_files: files }, null, 2));
    else if (summary !== undefined) this.print(safeText(summary));
    else this.print(files.length === 0 ? "The store is unchanged." : `Updated ${files.join(" and ")}.`);
  }

  async warn(problems: readonly Problem[]): Promise<void> {
    if (problems.length > 0) await this.#show("warning", problems);
  }

  async fail(failure: Failure): Promise<void> {
    const failures = failure instanceof Failures ? failure.all : [failure];
    if (!this.wantsJson) return this.#show("error", failures);
    const { errorJson } = await import("./output/error-json.ts");
    this.print(errorJson(failures));
  }

  flush(): void {
    for (const [path, texts] of this.#files) saveFile(path, texts.join(""));
  }

  #show(severity: "warning" | "error", items: readonly (Problem | Failure)[]): Promise<void> {
    const diagnostics = items.map(({ message, place, notes, remedy }) => {
      const labels = place && [{ place, message: "" }];
      return { severity, code: undefined, check: undefined, message, labels, notes, remedy };
    });
    return writeDiagnostics(diagnostics, this.#output);
  }

  #fileChannel(path: string): Channel {
    const texts = this.#files.get(path) ?? [];
    this.#files.set(path, texts);
    return { hasColor: false, write: (text): void => void texts.push(text) };
  }
}
