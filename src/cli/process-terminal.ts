import { fstatSync, writeSync } from "node:fs";
import { homedir } from "node:os";
import type { Environment, Task } from "../base/environment.ts";
import { Failure, messageOf, systemCodeOf, unlessThrown } from "../base/failure.ts";
import { statIfPresent } from "../base/files/read.ts";
import { beforeFragileWork } from "../base/leftovers.ts";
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
      // A signal that is handled waits for a write to end, and lets the process clean up. It also waits for a blocked
      // pipe, perhaps for ever, so it is handled only from when that is needed. A container's first process must handle it.
      const handle = (): void => {
        for (const signal of ["SIGTERM", "SIGHUP"]) process.on(signal, () => process.exit(exitCode()));
      };
      if (process.pid === 1) handle();
      else beforeFragileWork(handle);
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

const READER_GONE = new Set(["EPIPE", "EOF", "ECONNRESET"]);

/** Wraps standard output or error. Node's own streams are slow to set up, so they serve only a terminal. */
function processStream(descriptor: 1 | 2, onFailedWrite: (failure: Failure) => void): OutputStream {
  const stream = mayBeTerminal(descriptor) ? (descriptor === 1 ? process.stdout : process.stderr) : undefined;
  if (stream?.isTTY) {
    stream.on("error", (error) => onFailedWrite(cannotWrite(error)));
    return { isTerminal: true, columns: stream.columns || undefined, write: (text) => void stream.write(text) };
  }
  let isOpen = true;
  return {
    isTerminal: false,
    columns: undefined,
    write(text): void {
      try {
        if (isOpen) isOpen = writeAll(descriptor, Buffer.from(text));
      } catch (error) {
        const failure = cannotWrite(error);
        onFailedWrite(failure);
        throw failure;
      }
    },
  };
}

function cannotWrite(error: unknown): Failure {
  return new Failure(`cannot write the output: ${messageOf(error)}`, { cause: error });
}

function mayBeTerminal(descriptor: number): boolean {
  const stats = unlessThrown(() => fstatSync(descriptor));
  if (!stats?.isCharacterDevice()) return false;
  return process.platform === "win32" || stats.rdev !== (statIfPresent("/dev/null") ?? stats).rdev;
}

/** Gives false once the reader has left, as `head` does. The run goes on, since its exit code still counts. */
function writeAll(descriptor: number, bytes: Buffer): boolean {
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      const code = systemCodeOf(error) ?? "";
      if (READER_GONE.has(code)) return false;
      if (code !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
  return true;
}
