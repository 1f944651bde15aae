import { type StructuredPatchHunk, structuredPatch } from "diff";
import { linesOf } from "./lines.ts";

/** A file with more edits than this is shown as replaced. */
const MAX_EDITS = 5000;

/** The hunks of a unified diff, line by line. */
export function hunksBetween(before: Buffer | undefined, after: Buffer | undefined): string[] {
  const [old, current] = [before ? linesOf(before, "utf8") : [], after ? linesOf(after, "utf8") : []];
  const textOf = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join("");
  const options = { context: 3, maxEditLength: MAX_EDITS };
  const patch = before && after && structuredPatch("", "", textOf(old), textOf(current), "", "", options);
  const hunks = patch?.hunks ?? [replacement(old, current)];
  return hunks
    .filter(({ lines }) => lines.length > 0)
    .flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
      `@@ -${range(oldStart, oldLines)} +${range(newStart, newLines)} @@`,
      ...lines,
    ]);
}

function replacement(old: readonly string[], current: readonly string[]): StructuredPatchHunk {
  const lines = [...old.map((line) => `-${line}`), ...current.map((line) => `+${line}`)];
  return { oldStart: 1, oldLines: old.length, newStart: 1, newLines: current.length, lines };
}

function range(start: number, count: number): string {
  return `${count === 0 ? start - 1 : start},${count}`;
}
