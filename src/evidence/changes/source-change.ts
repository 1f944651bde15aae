import { groupBy } from "../../base/group-by.ts";
import type { CrateCode, FileSummary } from "./code-facts.ts";

/** The first three count files. A file that only moved counts as none. */
export interface SourceChange {
  readonly added: number;
  readonly removed: number;
  readonly edited: number;
  /** At least this many differ: all of an added or removed file, and what an edited one grew or shrank by. */
  readonly lines: number;
  /** The new version has this many. */
  readonly totalLines: number;
}

export function sourceChange(before: CrateCode | undefined, after: CrateCode): SourceChange {
  const [old, current] = [byPath(before), byPath(after)];
  const gone = groupBy(
    [...old.values()].filter(({ path }) => !current.has(path)),
    ({ digest }) => digest,
  );
  const added = after.files.filter(({ path, digest }) => !old.has(path) && !gone.get(digest)?.pop());
  const removed = [...gone.values()].flat();
  const edits = after.files.flatMap(({ path, digest, lines }) => {
    const earlier = old.get(path);
    return earlier && earlier.digest !== digest
      ? [{ lines: Math.abs(lines - earlier.lines) || Math.min(lines, 1) }]
      : [];
  });
  const total = (files: readonly { readonly lines: number }[]): number =>
    files.reduce((sum, { lines }) => sum + lines, 0);
  return {
    added: added.length,
    removed: removed.length,
    edited: edits.length,
    lines: total([...added, ...removed, ...edits]),
    totalLines: total(after.files),
  };
}

export function isBuildTimeCodeChanged(before: CrateCode | undefined, after: CrateCode): boolean {
  const [old, current] = [byPath(before), byPath(after)];
  const [oldPaths, paths] = [before?.buildTime.files ?? [], after.buildTime.files];
  // A file outside the package, which one from git may have, has no digest to vouch for it.
  const isSame = (path: string, index: number): boolean =>
    path === oldPaths[index] && current.has(path) && current.get(path)?.digest === old.get(path)?.digest;
  return oldPaths.length !== paths.length || !paths.every(isSame);
}

function byPath(code: CrateCode | undefined): Map<string, FileSummary> {
  return new Map(code?.files.map((file) => [file.path, file]));
}
