import { realpathSync } from "node:fs";
import { basename, dirname, join, posix, relative, sep } from "node:path";
import { unlessThrown } from "../failure.ts";

/** Lists an absolute directory and each one above it, nearest first. */
export function ancestors(directory: string): string[] {
  const chain = [directory];
  for (let parent = dirname(directory); parent !== chain.at(-1); parent = dirname(parent)) chain.push(parent);
  return chain;
}

/** Tells whether a `/`-separated path from an archive or a git tree stays below its root on every platform. */
export function isSafeRelativePath(path: string): boolean {
  return !/^[\\/]|^[a-z]:|\0|(?:^|[\\/])\.\.[. ]*(?:[\\/]|$)/i.test(path) && path !== "";
}

/** Both paths use `/`. The result is undefined if `target` leads outside their root. */
export function resolveInside(from: string, target: string): string | undefined {
  if (/^[\\/]|^[a-z]:/i.test(target)) return undefined;
  const path = posix.join(from, target.replaceAll("\\", "/"));
  return isSafeRelativePath(path) ? path : undefined;
}

/** The result has `/` on every system. */
export function portableRelative(from: string, to: string): string {
  return relative(from, to).replaceAll(sep, "/");
}

/** Both paths must be absolute and normalised. A directory is inside itself. */
export function isInside(directory: string, path: string): boolean {
  const prefix = directory.endsWith(sep) ? directory : directory + sep;
  // Windows spells one path in any letter case.
  return sep === "/" ? (path + sep).startsWith(prefix) : (path + sep).toLowerCase().startsWith(prefix.toLowerCase());
}

/** Follows the links in as much of the path as exists. */
export function realPathOf(path: string): string {
  const real = unlessThrown(() => realpathSync.native(path));
  return real ?? (dirname(path) === path ? path : join(realPathOf(dirname(path)), basename(path)));
}
