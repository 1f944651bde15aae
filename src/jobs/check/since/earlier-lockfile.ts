import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { Failure } from "../../../base/failure.ts";
import { MAX_TEXT_BYTES } from "../../../base/files/limits.ts";
import { decodeTextFile } from "../../../base/files/read.ts";
import { LOCKFILE, type Lockfile, parseLockfile } from "../../../project/cargo/lockfile.ts";
import type { Workspace } from "../../../project/cargo/workspace.ts";
import { pathIn, type Revision } from "./revision.ts";

/** Gives undefined if the workspace did not exist at the revision, and a `Failure` if it did, with unknown versions. */
export async function lockfileAt(revision: Revision, workspace: Workspace): Promise<Lockfile | Failure | undefined> {
  const path = pathIn(revision, workspace.lockfilePath);
  if (path === undefined) return new Failure(`${workspace.lockfilePath} lies outside the repository`);
  const own = await parseAt(revision, path);
  if (own) return own;
  const { entries } = await revision.tree();
  // A change must not turn its upgrades into new crates by moving the workspace or its lockfile.
  const [moved, ...others] = [...entries.keys()].filter(
    (each) => posix.basename(each) === LOCKFILE && !existsSync(join(revision.repository.root, each)),
  );
  if (others.length > 0) return new Failure(`it has no ${path}, and several lockfiles that may have been moved there`);
  if (moved !== undefined) return parseAt(revision, moved);
  const manifest = pathIn(revision, workspace.file.path);
  if (manifest === undefined || !entries.has(manifest)) return undefined;
  return (await parseAt(revision, posix.join(posix.dirname(manifest), LOCKFILE))) ?? new Failure(`it has no ${path}`);
}

async function parseAt(revision: Revision, path: string): Promise<Lockfile | Failure | undefined> {
  const bytes = await revision.read(path);
  if (bytes && bytes.length > MAX_TEXT_BYTES) return new Failure(`its ${path} is larger than ${MAX_TEXT_BYTES} bytes`);
  try {
    return bytes && parseLockfile(decodeTextFile(`${revision.name}:${path}`, bytes), { mendsMerges: true });
  } catch (error) {
    if (error instanceof Failure) return error;
    throw error;
  }
}
