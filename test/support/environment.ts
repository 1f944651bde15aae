import type { Environment } from "../../src/base/environment.ts";
import type { TestProject } from "./project.ts";

/** For calling the source directly. `logs` collects what would be logged. */
export function environmentFor({ directory, env }: TestProject, variables: Record<string, string> = {}) {
  const logs: string[] = [];
  const environment: Environment = {
    cwd: directory,
    home: directory,
    platform: process.platform,
    architecture: process.arch,
    variables: { ...env, ...variables },
    now: new Date(),
    log: (level, message) => logs.push(`${level}: ${message}`),
    startTask: () => ({ advance() {}, finish() {} }),
  };
  return { ...environment, logs };
}
