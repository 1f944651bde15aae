import { readdirSync, statSync } from "node:fs";
import { join, parse, resolve, sep } from "node:path";
import { Failure, isMissing, messageOf } from "../../base/failure.ts";
import { isInside } from "../../base/files/paths.ts";
import { statIfPresent } from "../../base/files/read.ts";
import { libraries } from "../../base/lazy.ts";
import { type KeyPlace, placeBelow } from "../../base/place.ts";
import type { ManifestReader, WorkspaceRoot } from "./manifest-reader.ts";
import type { Manifest } from "./package.ts";

/** The members are those listed, the root's own package, and their path dependencies inside the workspace. */
export async function findMembers(root: WorkspaceRoot, reader: ManifestReader): Promise<Manifest[]> {
  const members = new Set<Manifest>();
  const add = (directory: string, namedAt: KeyPlace | undefined): void => {
    if (!root.excludes(directory)) members.add(reader.packageAt(directory, namedAt));
  };
  for (const [index, pattern] of (root.table.strings("members") ?? []).entries()) {
    const place = placeBelow(root.table.place, "members", index);
    const directories = isGlob(pattern)
      ? (await expandMemberGlob(root.directory, pattern)).filter(
          (found) => !root.excludes(found) && reader.hasPackageAt(found),
        )
      : [resolve(root.directory, pattern)].filter((path) => !statIfPresent(path)?.isFile());
    for (const directory of directories) if (directory !== root.directory) add(directory, place);
  }
  if (reader.hasPackageAt(root.directory)) members.add(reader.packageAt(root.directory));
  for (const member of members) {
    for (const { source, origin } of member.dependencies) {
      if (source?.kind === "path" && belongsTo(root, source.directory, reader)) add(source.directory, origin?.place);
    }
  }
  return [...members];
}

function belongsTo(root: WorkspaceRoot, directory: string, reader: ManifestReader): boolean {
  return isInside(root.directory, directory) || reader.rootFor(directory) === root;
}

function isGlob(pattern: string): boolean {
  return /[*?[]/.test(pattern);
}

/** Lists the directories that an entry of `workspace.members` matches. As in Cargo, `*` matches dot files too. */
async function expandMemberGlob(root: string, pattern: string): Promise<string[]> {
  const top = parse(pattern).root;
  let directories = [resolve(root, top)];
  for (const segment of pattern.slice(top.length).split(sep === "/" ? "/" : /[\\/]/)) {
    if (segment === "**") directories = directories.flatMap(selfAndDescendants);
    else if (!isGlob(segment)) directories = directories.map((directory) => resolve(directory, segment));
    else {
      const matches = await segmentMatcher(segment);
      directories = directories.flatMap((parent) =>
        subdirectories(parent, true)
          .filter(matches)
          .map((name) => join(parent, name)),
      );
    }
  }
  return directories;
}

async function segmentMatcher(segment: string): Promise<(name: string) => boolean> {
  if (segment === "*") return () => true;
  const { default: picomatch } = await libraries.picomatch();
  // Cargo's globs know only `*`, `?` and classes; everything else is literal.
  const literal = segment.replace(/\[!?.[^\]]*\]|[(){}|!+@\\]/g, (part) => (part.length > 1 ? part : `\\${part}`));
  const matches = picomatch(literal, { dot: true, posix: true, literalBrackets: false });
  return (name) => matches(name);
}

function selfAndDescendants(top: string): string[] {
  const found = [top];
  for (const directory of found) {
    // Links are not followed here, since they may form a loop.
    for (const name of subdirectories(directory, false)) found.push(join(directory, name));
  }
  return found;
}

function subdirectories(directory: string, followLinks: boolean): string[] {
  const leadsToDirectory = (name: string): boolean =>
    statSync(join(directory, name), { throwIfNoEntry: false })?.isDirectory() ?? false;
  try {
    return readdirSync(directory, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() || (followLinks && entry.isSymbolicLink() && leadsToDirectory(entry.name)))
      .map(({ name }) => name)
      .sort();
  } catch (error) {
    if (isMissing(error)) return [];
    throw new Failure(`cannot list the workspace members in ${directory}: ${messageOf(error)}`, { cause: error });
  }
}
