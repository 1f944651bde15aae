import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Environment } from "../../../base/environment.ts";
import { messageOf, onFailure, systemCodeOf } from "../../../base/failure.ts";
import { syncBranch } from "../../../base/git/branch-clone.ts";
import type { GitContext } from "../../../base/git/remote.ts";
import { isAtDesk, refreshInterval } from "../../../base/net/refresh.ts";
import type { CheckOptions } from "../../check.ts";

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
  const { environment, network } = context;
  const canGoOn = !refresh && isAtDesk(environment) && existsSync(join(dataDirectory(environment), "all.bin"));
  return updateReplacementData(canGoOn ? { environment, network: network.hurried() } : context, maxAge).then(
    () => undefined,
    reasonOf,
  );
}

/** This is an item of a crate, or of the standard library. */
export interface Api {
  readonly name: string;
  readonly url: string;
}

export interface StdReplacement {
  readonly original: Api;
  readonly standard: Api;
  readonly note: string;
}

export interface StableReplacement extends StdReplacement {
  /** This minor version of Rust stabilised it. */
  readonly since: number;
}

/** The standard library offers these in place of one crate. */
export interface Replacements {
  readonly stable: readonly StableReplacement[];
  readonly unstable: readonly StdReplacement[];
  readonly unavailable: readonly Api[];
}

const SIGNATURE = "cdcdcd01";

/** Reads `all.bin` into a table by crate name. Throws a `RangeError` if it is damaged or of another version. */
export function parseReplacementData(data: Buffer): Map<string, Replacements> {
  if (data.toString("hex", 0, 4) !== SIGNATURE) throw new RangeError("it is not in version 1 of the format");
  const count = data.readUInt32LE(4);
  if (count === 0) throw new RangeError("it lists no crate");
  const table = new Map<string, Replacements>();
  for (let index = 0; index < count; index++) {
    const reader = new EntryReader(data, data.readUInt32LE(8 + 4 * index));
    table.set(reader.text(), reader.replacements());
  }
  return table;
}

class EntryReader {
  private readonly data: Buffer;
  private offset: number;

  constructor(data: Buffer, offset: number) {
    this.data = data;
    this.offset = offset;
  }

  text(): string {
    const length = this.byte();
    const start = this.offset;
    this.offset += length;
    if (this.offset > this.data.length) throw new RangeError("it ends in the middle of an entry");
    return this.data.toString("utf8", start, this.offset);
  }

  replacements(): Replacements {
    const [groups, unstable, unavailable] = [this.byte(), this.byte(), this.byte()];
    return {
      stable: Array.from({ length: groups }, () => this.stableGroup()).flat(),
      unstable: Array.from({ length: unstable }, () => this.replacement()),
      unavailable: Array.from({ length: unavailable }, () => this.api()),
    };
  }

  private stableGroup(): StableReplacement[] {
    const since = this.byte();
    return Array.from({ length: this.byte() }, () => ({ ...this.replacement(), since }));
  }

  private replacement(): StdReplacement {
    return { original: this.api(), standard: this.api(), note: this.text() };
  }

  private api(): Api {
    return { name: this.text(), url: this.text() };
  }

  private byte(): number {
    return this.data.readUInt8(this.offset++);
  }
}
