import { homedir } from "node:os";
import { resolve } from "node:path";
import { toCompletion } from "../base/completion.ts";
import type { Environment } from "../base/environment.ts";
import { Failure } from "../base/failure.ts";
import type { Closable, JobContext } from "../jobs/check/context.ts";
import { checkTriples } from "../jobs/check/targets.ts";
import { InvalidConfig } from "../policy/config/read.ts";
import { findManifest, startingManifest } from "../project/cargo/workspace.ts";
import { diagnosticOf } from "../report/failure.ts";
import { DenyError } from "./error.ts";
import { assertValidOptions } from "./options.ts";
import { plainDiagnostic } from "./plain-data.ts";
import type { GraphOptions } from "./types.ts";

/** A host with work of its own never runs out of events, so only a limit can end a call that has stalled in it. */
const LONGEST_SILENCE_MS = 30 * 60_000;

type Job<T> = (context: JobContext) => Promise<T>;

/** Runs a job as the options describe it. A job that fails or stalls rejects with the library's error. */
export async function runJob<T>(options: GraphOptions, job: Job<T>): Promise<T> {
  assertValidOptions(options);
  try {
    return await toCompletion(() => whileAdvancing((advance) => run(environmentOf(options, advance), options, job)));
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const causes = error instanceof InvalidConfig ? error.diagnostics : [diagnosticOf(error)];
    throw new DenyError(error.message, causes.map(plainDiagnostic));
  }
}

async function run<T>(environment: Environment, options: GraphOptions, job: Job<T>): Promise<T> {
  checkTriples(environment, options.targets ?? []);
  const request = {
    ...options,
    manifestPath: startingManifest(environment.cwd, options.manifestPath),
    configPath: options.config,
    targets: options.targets?.map((triple) => ({ triple, features: [] })),
  };
  const resources: Closable[] = [];
  try {
    return await job({
      environment,
      start: () => request,
      request: () => ({ ...request, manifestPath: findManifest(environment.cwd, options.manifestPath) }),
      showWarnings: async () => undefined,
      closeAtEnd: (resource) => resources.push(resource),
    });
  } finally {
    for (const resource of resources) await resource.close();
  }
}

function whileAdvancing<T>(work: (advance: () => void) => Promise<T>): Promise<T> {
  return new Promise<T>((resolve, reject) => {
    const giveUp = (): void =>
      reject(new Failure("the run made no progress for 30 minutes", { remedy: "check the network, and call again" }));
    const timer = setTimeout(giveUp, LONGEST_SILENCE_MS).unref();
    work(() => timer.refresh())
      .finally(() => clearTimeout(timer))
      .then(resolve, reject);
  });
}

function environmentOf({ cwd = ".", env = process.env, onLog }: GraphOptions, advance: () => void): Environment {
  return {
    cwd: resolve(cwd),
    home: homedir(),
    platform: process.platform,
    architecture: process.arch,
    variables: env,
    now: new Date(),
    log: (level, message) => onLog?.(level, message),
    startTask: () => ({ advance, finish: advance }),
  };
}
