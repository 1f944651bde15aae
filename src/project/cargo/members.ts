import { resolve } from "node:path";
import { isInside } from "../../base/files/paths.ts";
import { statIfPresent } from "../../base/files/read.ts";
import { type KeyPlace, placeBelow } from "../../base/place.ts";
import type { ManifestReader } from "./manifest-reader.ts";
import { expandMemberGlob, isGlob } from "./member-globs.ts";
import type { Manifest } from "./package.ts";
import type { WorkspaceRoot } from "./workspace-root.ts";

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
