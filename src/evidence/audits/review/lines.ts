import { type StructuredPatchHunk, structuredPatch } from "diff";

/** Beyond this many edits in one file, the count is an estimate. */
const MAX_EDITS = 6000;

/** Git uses the same test. */
export function isBinary(content: Buffer): boolean {
  return content.subarray(0, 8000).includes(0);
}

/** Line ends are dropped, since their kind makes no difference to a review. */
export function linesOf(content: Buffer, encoding: BufferEncoding = "latin1"): string[] {
  const lines = content.toString(encoding).split(/\r?\n/);
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

/** Finds the lines that both sides have, as often as both have them, in any order. */
export function sharedLines(left: readonly string[], right: readonly string[]): string[] {
  const unmatched = new Map<string, number>();
  for (const line of left) unmatched.set(line, (unmatched.get(line) ?? 0) + 1);
  return right.filter((line) => {
    const count = unmatched.get(line) ?? 0;
    unmatched.set(line, count - 1);
    return count > 0;
  });
}

/** Counts the lines that a shortest diff leaves alone, which is far cheaper than making the diff. */
export function countUnchanged(before: readonly string[], after: readonly string[]): number {
  const numbers = new Map(sharedLines(before, after).map((line, index) => [line, index]));
  const numbered = (lines: readonly string[]): number[] => lines.flatMap((line) => numbers.get(line) ?? []);
  const [left, right] = [numbered(before), numbered(after)];
  const edits = editDistance(left, right);
  if (edits !== undefined) return (left.length + right.length - edits) / 2;
  return Math.min(sharedLines(before, after).length, Math.floor((left.length + right.length - MAX_EDITS) / 2));
}

/** This is Myers' algorithm. For each diagonal, `furthest` holds how far into `left` that many edits can get. */
function editDistance(left: readonly number[], right: readonly number[]): number | undefined {
  const limit = Math.min(left.length + right.length, MAX_EDITS);
  const furthest = new Int32Array(2 * limit + 3).fill(-1);
  for (let edits = 0; edits <= limit; edits++) {
    for (let diagonal = -edits; diagonal <= edits; diagonal += 2) {
      const slot = diagonal + limit + 1;
      let x = Math.max((furthest[slot - 1] ?? -1) + 1, furthest[slot + 1] ?? -1);
      while (x < left.length && left[x] === right[x - diagonal]) x++;
      if (x >= left.length && x - diagonal >= right.length) return edits;
      furthest[slot] = x;
    }
  }
  return undefined;
}

/** A file with more edits than this is shown as replaced. */
const MAX_SHOWN_EDITS = 5000;

/** Gives the hunks of a unified diff, line by line. */
export function hunksBetween(before: Buffer | undefined, after: Buffer | undefined): string[] {
  const [old, current] = [before ? linesOf(before, "utf8") : [], after ? linesOf(after, "utf8") : []];
  const textOf = (lines: readonly string[]): string => lines.map((line) => `${line}\n`).join("");
  const options = { context: 3, maxEditLength: MAX_SHOWN_EDITS };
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
