import { structuredPatch } from "diff";
import { Failure } from "../../base/failure.ts";
import { readTextFileIfPresent } from "../../base/files/read.ts";

const LINES_SHOWN = 30;
/** Past this many changed lines, finding the shortest diff takes longer than it is worth. */
const MAX_EDITS = 2000;

/** Throws unless the file holds `expected`. Git may change line ends, and a redirect adds one, so they do not count. */
export function requireUpToDate(path: string, name: string, expected: string): void {
  const remedy = "run the same command with --output-file in place of --check, and commit the result";
  const file = readTextFileIfPresent(path);
  if (!file) throw new Failure(`${name} does not exist`, { remedy });
  const [committed, generated] = [comparable(file.text), comparable(expected)];
  if (committed === generated) return;
  const patch = structuredPatch("", "", committed, generated, "", "", { context: 0, maxEditLength: MAX_EDITS });
  const changes = patch?.hunks.flatMap(({ oldStart, lines }) => [`at line ${oldStart}:`, ...lines]) ?? [];
  const more = changes.length > LINES_SHOWN ? [`and ${changes.length - LINES_SHOWN} more lines`] : [];
  const shown = [...changes.slice(0, LINES_SHOWN).map((line) => line.slice(0, 160)), ...more];
  throw new Failure(`${name} is out of date`, { notes: shown.length > 0 ? [shown.join("\n")] : [], remedy });
}

function comparable(text: string): string {
  return `${text
    .replace(/^\uFEFF/, "")
    .replaceAll("\r\n", "\n")
    .trimEnd()}\n`;
}
