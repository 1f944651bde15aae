import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Environment } from "../../base/environment.ts";
import { Failure } from "../../base/failure.ts";
import { readTextFile } from "../../base/files/read.ts";
import type { TextFile } from "../../base/place.ts";
import { loadCargoConfig } from "../../project/cargo/config.ts";
import { configuredLockfilePath, LOCKFILE, parseLockfile, withLockfileAt } from "../../project/cargo/lockfile.ts";
import { runCargo } from "../../project/cargo/run-cargo.ts";
import { findManifest, loadWorkspace } from "../../project/cargo/workspace.ts";
import { linkEntries, withLinkedCopy } from "../check/linked-copy.ts";

export interface Update {
  readonly name: string;
  readonly version: string;
  /** As in the lockfile. */
  readonly source?: string | undefined;
  /** The version to move to; by default the newest compatible one. */
  readonly precise?: string | undefined;
}

export interface UpdateRequest {
  /** Of the workspace's top manifest, if the caller knows it. */
  readonly directory?: string | undefined;
  /** Its text counts, not what is on disk. */
  readonly lockfile: TextFile;
  readonly updates: readonly Update[];
  readonly offline?: boolean | undefined;
}

export interface UpdateOutcome {
  readonly lockfile: TextFile;
  readonly refused: readonly { readonly update: Update; readonly reason: string }[];
}

/** Has Cargo make the updates in a copy, so that the caller can show the result, or write it in one step. */
export async function updateLockfile(environment: Environment, request: UpdateRequest): Promise<UpdateOutcome> {
  const { path, text } = request.lockfile;
  const directory = request.directory ?? (await workspaceDirectoryOf(environment, path));
  return withLinkedCopy(directory, async (linkedCopy) => {
    const copy = join(linkedCopy, LOCKFILE);
    linkEntries(directory, linkedCopy, [LOCKFILE]);
    writeFileSync(copy, text);
    // Cargo would follow `resolver.lockfile-path` through the links, to the real file.
    const isMoved = configuredLockfilePath(loadCargoConfig(environment, directory)) !== undefined;
    const forCargo = isMoved ? withLockfileAt(environment, copy) : environment;
    const refused: UpdateOutcome["refused"][number][] = [];
    for (const update of request.updates) {
      const spec = specOf(update, readTextFile(copy));
      if (spec === undefined) continue;
      const precise = update.precise === undefined ? [] : [`--precise=${update.precise}`];
      const args = ["update", `--package=${spec}`, ...precise, ...(request.offline ? ["--offline"] : [])];
      const reason = await refusalOf(forCargo, join(linkedCopy, "Cargo.toml"), args);
      if (reason !== undefined) refused.push({ update, reason: reason.replaceAll(linkedCopy, directory) });
    }
    return { lockfile: { path, text: readTextFile(copy).text }, refused };
  });
}

/** A lockfile lies beside the top manifest, unless the working directory's Cargo config names it. */
async function workspaceDirectoryOf(environment: Environment, lockfilePath: string): Promise<string> {
  const config = loadCargoConfig(environment, environment.cwd);
  if (configuredLockfilePath(config) !== lockfilePath) return dirname(lockfilePath);
  return (await loadWorkspace(findManifest(environment.cwd), config)).directory;
}

/** Undefined if an earlier update has moved the package along with its own. */
function specOf({ name, version, source }: Update, lockfile: TextFile): string | undefined {
  const locked = parseLockfile(lockfile).packages.filter((each) => each.name === name && each.version === version);
  if (locked.length === 0) return undefined;
  return `${locked.length > 1 && source ? `${source}#` : ""}${name}@${version}`;
}

async function refusalOf(environment: Environment, manifest: string, args: string[]): Promise<string | undefined> {
  try {
    return (await runCargo(environment, manifest, args)) ? undefined : "Cargo is not installed";
  } catch (error) {
    if (error instanceof Failure) return error.notes.join("\n") || error.message;
    throw error;
  }
}
