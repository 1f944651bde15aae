import { createHash } from "node:crypto";
import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { unlessThrown } from "../failure.ts";
import { move } from "../files/in-use.ts";
import type { GitTree } from "./tree.ts";

export function filesOf(tree: GitTree): string[] {
  return [...tree.entries.values()].flatMap(({ kind, path }) => (kind === "submodule" ? [] : path));
}

export function isCheckedOut(directory: string, tree: GitTree): boolean {
  return [...tree.entries.values()].every(({ path, id, kind }) => {
    const place = join(directory, path);
    if (kind === "submodule") return true;
    return kind === "link" ? kindAt(place) !== undefined : unlessThrown(() => blobIdOf(readFileSync(place))) === id;
  });
}

/** Gives the id under which git stores a file with this content. */
export function blobIdOf(content: Buffer): string {
  return createHash("sha1").update(`blob ${content.length}\0`).update(content).digest("hex");
}

/** Moves a new clone's files over one by one, so that a reader never meets a directory with some missing. */
export function installClone(staging: string, tree: GitTree, directory: string, previous: GitTree | undefined): void {
  if (!existsSync(directory)) {
    move(staging, directory);
    return;
  }
  const known = previous ? filesOf(previous) : filesOnDisk(directory);
  const gone = known.filter((path) => kindAt(join(staging, path)) === undefined);
  for (const path of filesOf(tree)) {
    clearTheWay(directory, path);
    mkdirSync(dirname(join(directory, path)), { recursive: true });
    move(join(staging, path), join(directory, path));
  }
  for (const path of gone) removeFile(directory, path);
  if (existsSync(join(directory, ".git"))) move(join(directory, ".git"), join(staging, ".git-before"));
  move(join(staging, ".git"), join(directory, ".git"));
}

/** A file may have become a directory, or the reverse; and nothing is written through a link. */
function clearTheWay(directory: string, path: string): void {
  const blocker = foldersOf(directory, path).find((folder) => kindAt(folder) === "other");
  if (blocker !== undefined) rmSync(blocker);
  if (kindAt(join(directory, path)) === "directory") rmSync(join(directory, path), { recursive: true });
}

function removeFile(directory: string, path: string): void {
  const isDirect = foldersOf(directory, path).every((folder) => kindAt(folder) === "directory");
  if (isDirect) rmSync(join(directory, path), { recursive: true, force: true });
}

/** Lists the folders on the way to a file, from the top. */
function foldersOf(directory: string, path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => join(directory, path.slice(0, index)));
}

function kindAt(path: string): "directory" | "other" | undefined {
  return unlessThrown(() => (lstatSync(path).isDirectory() ? "directory" : "other"));
}

function filesOnDisk(directory: string, prefix = ""): string[] {
  return readdirSync(join(directory, prefix), { withFileTypes: true })
    .filter(({ name }) => name !== ".git")
    .flatMap((entry) =>
      entry.isDirectory() ? filesOnDisk(directory, `${prefix}${entry.name}/`) : prefix + entry.name,
    );
}
