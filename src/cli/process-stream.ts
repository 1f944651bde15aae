import { fstatSync, writeSync } from "node:fs";
import { Failure, messageOf, systemCodeOf, unlessThrown } from "../base/failure.ts";
import { statIfPresent } from "../base/files/read.ts";
import type { OutputStream } from "./terminal.ts";

const READER_GONE = new Set(["EPIPE", "EOF", "ECONNRESET"]);

/** Wraps standard output or error. Node's own streams are slow to set up, so they serve only a terminal. */
export function processStream(descriptor: 1 | 2, onFailedWrite: (failure: Failure) => void): OutputStream {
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
