import type { Environment } from "../base/environment.ts";

export interface OutputStream {
  readonly isTerminal: boolean;
  readonly columns: number | undefined;
  write(text: string): void;
}

/** A command sees the process through this. */
export interface Terminal {
  readonly stdout: OutputStream;
  readonly stderr: OutputStream;
  readonly stdinIsTerminal: boolean;
  readStdin(): Promise<Buffer>;
  /** On Ctrl-C, ends the process with the code that `exitCode` gives; also on SIGTERM or SIGHUP if it must clean up. */
  onInterrupt(exitCode: () => number): void;
  /** Each command formats and filters log lines in its own way. */
  environment(log: Environment["log"], showProgress: boolean): Environment;
}
