import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Environment } from "../../../environment.ts";
import { Failure, messageOf, systemCodeOf } from "../../../failure.ts";
import { syncBranch } from "../../../git/branch-clone.ts";
import type { GitContext } from "../../../git/remote.ts";
import { refreshInterval } from "../../../net/refresh.ts";
import type { CheckOptions } from "../../check.ts";
import { parseReplacementData, type Replacements } from "./format.ts";

const REPOSITORY = { url: "https://github.com/embarkstudios/std-replacement-data", branch: "collated" };

/** Where cargo-deny keeps its copy, so that one fetch serves both. */
function dataDirectory({ platform, variables, cwd, home }: Environment): string {
  const temporary = platform === "win32" ? variables.TMP || variables.TEMP || home : variables.TMPDIR || "/tmp";
  return resolve(cwd, temporary, "cargo-deny", "std-replacement-data");
}

/** Fetches the data unless the copy is younger than `maxAge` milliseconds. */
export async function updateReplacementData(context: GitContext, maxAge = 0): Promise<void> {
  await syncBranch(context, { ...REPOSITORY, directory: dataDirectory(context.environment), maxAge });
}

/** By crate name. An old copy will do when the fetch fails, since it only lacks the newest advice. */
export async function loadReplacementData(
  context: GitContext,
  { disableFetch, refresh }: CheckOptions,
): Promise<ReadonlyMap<string, Replacements>> {
  const { environment, network } = context;
  const path = join(dataDirectory(environment), "all.bin");
  if (network.offline || disableFetch) return readData(path, []);
  const maxAge = refresh ? 0 : refreshInterval(environment);
  try {
    await updateReplacementData(context, maxAge);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const data = readData(path, [error.message, ...error.notes]);
    environment.log("warn", `using the std replacement data as it was last fetched: ${error.message}`);
    return data;
  }
  return readData(path, []);
}

function readData(path: string, notes: readonly string[]): ReadonlyMap<string, Replacements> {
  try {
    return parseReplacementData(readFileSync(path));
  } catch (error) {
    const problem = systemCodeOf(error) === "ENOENT" ? "it has not been fetched" : messageOf(error);
    throw new Failure(`cannot read the std replacement data at ${path}: ${problem}`, {
      notes,
      remedy: "run `deny fetch std-replacement` with a network, or remove [bans.std-replacements] from the policy",
      cause: error,
    });
  }
}
