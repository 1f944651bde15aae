import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Environment } from "../../../base/environment.ts";
import { messageOf, onFailure, systemCodeOf } from "../../../base/failure.ts";
import { syncBranch } from "../../../base/git/branch-clone.ts";
import type { GitContext } from "../../../base/git/remote.ts";
import { refreshInterval } from "../../../base/net/refresh.ts";
import type { CheckOptions } from "../../check.ts";
import { parseReplacementData, type Replacements } from "./format.ts";

const REPOSITORY = { url: "https://github.com/embarkstudios/std-replacement-data", branch: "collated" };

/** cargo-deny keeps its copy here too, so that one fetch serves both. */
function dataDirectory({ platform, variables, cwd, home }: Environment): string {
  const temporary = platform === "win32" ? variables.TMP || variables.TEMP || home : variables.TMPDIR || "/tmp";
  return resolve(cwd, temporary, "cargo-deny", "std-replacement-data");
}

/** Fetches the data unless the copy is younger than `maxAge` milliseconds. */
export async function updateReplacementData(context: GitContext, maxAge = 0): Promise<void> {
  await syncBranch(context, { ...REPOSITORY, directory: dataDirectory(context.environment), maxAge });
}

export type ReplacementData = ReadonlyMap<string, Replacements>;

/** Returns the data by crate name, or the reasons why there is none. */
export async function loadReplacementData(
  context: GitContext,
  options: CheckOptions,
): Promise<{ data: ReplacementData } | { problems: string[] }> {
  const path = join(dataDirectory(context.environment), "all.bin");
  const fetchProblem = await tryToUpdate(context, options);
  try {
    const data = parseReplacementData(readFileSync(path));
    // An old copy only lacks the newest advice.
    if (fetchProblem)
      context.environment.log("warn", `using the std replacement data as it was last fetched: ${fetchProblem}`);
    return { data };
  } catch (error) {
    const problem =
      systemCodeOf(error) === "ENOENT" ? `${path} does not exist` : `cannot read ${path}: ${messageOf(error)}`;
    return { problems: fetchProblem ? [fetchProblem, problem] : [problem] };
  }
}

async function tryToUpdate(context: GitContext, { disableFetch, refresh }: CheckOptions): Promise<string | undefined> {
  if (context.network.offline || disableFetch) return undefined;
  const maxAge = refresh ? 0 : refreshInterval(context.environment);
  const reasonOf = onFailure(({ message }) => message);
  return updateReplacementData(context, maxAge).then(() => undefined, reasonOf);
}
