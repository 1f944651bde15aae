import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "../test/support/scratch.ts";

export interface Invocation {
  command: string[];
  cwd: string;
  env: NodeJS.ProcessEnv;
}

/** Wall seconds and the exit status of one whole process. */
export function time({ command: [program, ...args], cwd, env }: Invocation) {
  const start = performance.now();
  const { status } = spawnSync(program, args, { cwd, env, stdio: "ignore" });
  return { seconds: (performance.now() - start) / 1000, status };
}

/** The peak memory of the largest process, where GNU time is installed to tell. */
export function peakMebibytes(invocation: Invocation) {
  if (process.platform !== "linux" || !existsSync("/usr/bin/time")) return undefined;
  const report = join(scratch(), "peak");
  time({
    ...invocation,
    command: ["/usr/bin/time", "--quiet", "--format=%M", `--output=${report}`, ...invocation.command],
  });
  return Math.round(Number(readFileSync(report, "utf8")) / 1024);
}

export function median(values: number[]) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}
