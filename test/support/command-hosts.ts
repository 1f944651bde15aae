import { type ChildProcess, spawn } from "node:child_process";
import { closeSync, fstatSync, mkdtempSync, openSync, readSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const HOST = fileURLToPath(new URL("command-host.cjs", import.meta.url));

interface Invocation {
  args: string[];
  cwd: string;
  env: Record<string, string | undefined>;
}

/** Stands for standard output or error. Unlike a pipe, a file holds all that was written as soon as a run is over. */
class OutputFile {
  readonly descriptor: number;
  private position = 0;

  constructor() {
    const directory = mkdtempSync(join(tmpdir(), "deny-output-"));
    this.descriptor = openSync(join(directory, "output"), "a+");
    rmSync(directory, { recursive: true });
  }

  readNew() {
    const bytes = Buffer.alloc(fstatSync(this.descriptor).size - this.position);
    this.position += readSync(this.descriptor, bytes, 0, bytes.length, this.position);
    return bytes.toString();
  }
}

/** A process of `command-host.cjs`. It takes one run at a time, and ends with this process at the latest. */
class Host {
  private readonly outputs = [new OutputFile(), new OutputFile()];
  private readonly child: ChildProcess;
  private finish: (status: number | null) => void = () => {};

  constructor(command: string, env: Invocation["env"]) {
    const stdio = this.outputs.map(({ descriptor }) => descriptor);
    this.child = spawn(process.execPath, [HOST, command], { env, stdio: ["ignore", ...stdio, "ipc"] });
    this.child.on("message", (status: number) => {
      this.finish(status);
      idle.add(this);
    });
    this.child.on("exit", (status) => {
      if (!idle.delete(this)) this.finish(status);
      for (const descriptor of stdio) closeSync(descriptor);
    });
  }

  run(invocation: Invocation) {
    idle.delete(this);
    return new Promise<{ status: number | null; stdout: string; stderr: string }>((resolve) => {
      this.finish = (status) => {
        const [stdout, stderr] = this.outputs.map((output) => output.readNew());
        resolve({ status, stdout, stderr });
      };
      this.child.send(invocation);
    });
  }
}

const idle = new Set<Host>();

/** Runs the command in a process that has run it before, if one is free. */
export function runInHost(command: string, invocation: Invocation) {
  const host = [...idle].at(-1) ?? new Host(command, invocation.env);
  return host.run(invocation);
}
