import type { StructuredPatchHunk } from "diff";

/**
 * Returns the patched text, or the first hunk that does not fit. A hunk may have moved, but all its context must
 * be there. The `diff` package is more lenient than `patch` about the two ends of a file, so it only does the parsing.
 */
export function applyHunks(text: string, hunks: readonly StructuredPatchHunk[]): string | StructuredPatchHunk {
  const lines = text.match(/[^\n]*\n|[^\n]+/g) ?? [];
  let patched = "";
  let [done, drift] = [0, 0];
  for (const hunk of hunks) {
    const body = bodyOf(hunk);
    const old = sideOf(body, "+");
    const expected = hunk.oldStart - 1 + drift;
    const [start] = startsFor(body, hunk.oldStart, lines.length - old.length)
      .filter((at) => at >= done && old.every((line, index) => lines[at + index] === line))
      .sort((a, b) => Math.abs(a - expected) - Math.abs(b - expected) || b - a);
    if (start === undefined) return hunk;
    // The context after a change is left for the next hunk, which may overlap it.
    const trailing = body.length - 1 - body.findLastIndex(isChange);
    patched += [...lines.slice(done, start), ...sideOf(body.slice(0, body.length - trailing), "-")].join("");
    [done, drift] = [start + old.length - trailing, start - (hunk.oldStart - 1)];
  }
  return patched + lines.slice(done).join("");
}

/** Returns each line with its sign, and with its line end unless the diff says that it has none. */
function bodyOf({ lines }: StructuredPatchHunk): string[] {
  return lines.flatMap((line, index) =>
    line.startsWith("\\") ? [] : `${line || " "}${lines[index + 1]?.startsWith("\\") ? "" : "\n"}`,
  );
}

function sideOf(body: readonly string[], otherSign: "+" | "-"): string[] {
  return body.filter((line) => !line.startsWith(otherSign)).map((line) => line.slice(1));
}

function isChange(line: string): boolean {
  return !line.startsWith(" ");
}

/** Context that is cut short on one side means that the file began or ended there, which is context too. */
function startsFor(body: readonly string[], oldStart: number, lastStart: number): number[] {
  const [leading, trailing] = [body.findIndex(isChange), body.length - 1 - body.findLastIndex(isChange)];
  if (leading < trailing && oldStart <= 1) return [0];
  return trailing < leading ? [lastStart] : Array.from({ length: lastStart + 1 }, (_, index) => index);
}
