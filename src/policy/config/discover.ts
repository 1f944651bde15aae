import { lstatSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { Failure, unlessThrown } from "../../base/failure.ts";
import { ancestors } from "../../base/files/paths.ts";
import { readTextFileIfPresent } from "../../base/files/read.ts";
import type { TextFile } from "../../base/place.ts";

/** Finds the nearest file of that name from a directory upwards, in any of its four spellings. */
export function discover(directory: string, name: string): TextFile | undefined {
  for (const parent of ancestors(directory)) {
    for (const spelling of spellingsOf(name)) {
      const file = readPolicyFile(join(parent, spelling));
      if (file) return file;
    }
  }
  return undefined;
}

export function spellingsOf(name: string): string[] {
  return [name, `.${name}`, `.cargo/${name}`, `.config/${name}`];
}

/** A policy is found from this folder and those below it. */
export function scopeOf(path: string): string {
  const folder = dirname(path);
  return [".cargo", ".config"].includes(basename(folder)) ? dirname(folder) : folder;
}

/** A dangling link, as into a submodule that was not checked out, is an error and not an absent policy. */
export function readPolicyFile(path: string): TextFile | undefined {
  // If the path cannot be examined, the attempt to read it reports the cause.
  const entry = unlessThrown(() => lstatSync(path, { throwIfNoEntry: false }) ?? "absent");
  if (entry === "absent") return undefined;
  const file = readTextFileIfPresent(path);
  if (file || !entry?.isSymbolicLink()) return file;
  throw new Failure(`${path} is a link to a file that does not exist`, {
    remedy: "restore that file, or remove the link",
  });
}
