import { homedir } from "node:os";
import type { Environment, Task } from "../base/environment.ts";
import { Failure } from "../base/failure.ts";
import { processStream } from "./process-stream.ts";
import { Progress } from "./progress.ts";
import type { OutputStream, Terminal } from "./terminal.ts";

const UNSEEN: Task = { advance: () => undefined, finish: () => undefined };

export function processTerminal(onFailedWrite: (failure: Failure) => void): Terminal {
  const stderr = processStream(2, onFailedWrite);
  const progress = stderr.isTerminal && process.env.TERM !== "dumb" ? new Progress(stderr) : undefined;
  const now = new Date();
  return {
    stdout: beside(progress, processStream(1, onFailedWrite)),
    stderr: beside(progress, stderr),
    get stdinIsTerminal(): boolean {
      return process.stdin.isTTY === true;
    },
    readStdin: async () => Buffer.concat(await process.stdin.toArray()),
    onInterrupt(exitCode): void {
      // A second listener has taken Ctrl-C over, as while the user's editor runs.
      process.on("SIGINT", () => process.listenerCount("SIGINT") > 1 || process.exit(exitCode()));
    },
    environment: (log, showProgress): Environment => ({
      cwd: workingDirectory(),
      home: homedir(),
      platform: process.platform,
      architecture: process.arch,
      variables: process.env,
      now,
      log,
      startTask: (title, steps) => (showProgress && progress ? progress.start(title, steps) : UNSEEN),
    }),
  };
}

function workingDirectory(): string {
  try {
    return process.cwd();
  } catch (error) {
    throw new Failure("the working directory no longer exists", { remedy: "change to another one", cause: error });
  }
}

function beside(progress: Progress | undefined, stream: OutputStream): OutputStream {
  if (!progress) return stream;
  return {
    ...stream,
    write(text): void {
      progress.clear();
      stream.write(text);
    },
  };
}
