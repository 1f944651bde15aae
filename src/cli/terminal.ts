import type { Environment } from "../base/environment.ts";

export interface OutputStream {
  readonly isTerminal: boolean;
  readonly columns: number | undefined;
  write(text: string): void;
}

/** The process as a command sees it. */
export interface Terminal {
  readonly stdout: OutputStream;
  readonly stderr: OutputStream;
  readonly stdinIsTerminal: boolean;
  readStdin(): Promise<Buffer>;
  /** On Ctrl-C, ends the process at once with the code that `exitCode` gives. */
  onInterrupt(exitCode: () => number): void;
  /** Each command formats and filters log lines in its own way. */
  environment(log: Environment["log"], showProgress: boolean): Environment;
}

/** A command line of its own, such as `deny audit`: from the words after its name to its exit code. */
export type Tool = (args: readonly string[], terminal: Terminal) => Promise<number>;
