import { Failure } from "../../../base/failure.ts";
import { sha256Of } from "../../../base/sha256.ts";
import { formatKey, formatValue } from "../../../base/toml/format.ts";
import { detectLicense } from "../../../evidence/licenses/spdx/detection/detect.ts";
import { partsOf } from "../../../evidence/licenses/texts/recognise.ts";
import { printableJson } from "../../../report/json/text.ts";
import { safeLine } from "../../../report/terminal/safe-text.ts";
import { cutOut, type Markers } from "./subsection.ts";

export interface DraftSource {
  readonly crateName: string;
  /** This says whether the file is in the crate or in its repository. */
  readonly table: "files" | "git";
  readonly revision?: string;
  readonly path: string;
  readonly text: string;
}

/** Writes a clarification to paste into `about.toml`. With no parts given, a file with several licenses is split. */
export function draftClarification(source: DraftSource, parts: readonly Markers[], threshold: number): string {
  const { crateName, table, revision, path, text } = source;
  const header = `${formatKey(crateName)}.clarify`;
  const entries = (parts.length > 0 ? parts : suggestedParts(text, threshold)).map((markers) => {
    const part = cutOut(text, markers);
    if ("missing" in part) {
      throw new Failure(`${path} does not have the ${part.missing} '${markers[part.missing]}'`, {
        remedy: "copy it from the file exactly; the end must come after the start",
      });
    }
    const { id, score } = recognise(part.text, markers.start === undefined ? path : `'${markers.start}...'`, threshold);
    const pairs = pairLines({ path, checksum: sha256Of(part.text), license: id, ...markers });
    return { id, lines: ["", `# license: ${id}, confidence: ${score.toFixed(3)}`, `[[${header}.${table}]]`, ...pairs] };
  });
  const license = [...new Set(entries.map(({ id }) => id))].join(" AND ");
  return [
    ...(license.includes(" AND ") ? ["# Write OR for AND where the crate offers a choice."] : []),
    `[${header}]`,
    ...pairLines({ license, "override-git-commit": revision }),
    ...entries.flatMap(({ lines }) => lines),
    "",
  ].join("\n");
}

function recognise(text: string, name: string, threshold: number): { id: string; score: number } {
  const detection = detectLicense(text);
  if (detection && detection.score >= threshold) return detection;
  throw new Failure(`${name} is not the text of a known license`, {
    notes: [
      ...(detection ? [`it is most like ${detection.id}, with a score of ${detection.score.toFixed(3)}`] : []),
      `for a clarification written by hand, its checksum is ${sha256Of(text)}`,
    ],
    remedy: "cut the license out with --subsections 'START!!END', or lower --threshold",
  });
}

function suggestedParts(text: string, threshold: number): Markers[] {
  const sections = partsOf(text, threshold).map((section) => section.text.trim());
  if (sections.length < 2 && (detectLicense(text)?.score ?? 0) >= threshold) return [{}];
  return sections.length === 0 ? [{}] : [...new Set(sections)].map((section) => markersFor(text, section));
}

/** Finds the fewest whole lines from each end of the section that cut exactly it out. */
function markersFor(text: string, section: string): Markers {
  const lines = section.split("\n");
  const counts = lines.map((_, index) => index + 1);
  const from = text.indexOf(section);
  const start = counts.map((count) => lines.slice(0, count).join("\n")).find((head) => text.indexOf(head) === from);
  const end = counts
    .map((count) => lines.slice(-count).join("\n"))
    .find((tail) => section.indexOf(tail) === section.length - tail.length);
  return { start, end };
}

function pairLines(values: Readonly<Record<string, string | undefined>>): string[] {
  return Object.entries(values).flatMap(([key, value]) => {
    if (value === undefined) return [];
    const isPlain = !value.includes("'") && safeLine(value) === value;
    return [`${key} = ${isPlain ? `'${value}'` : printableJson(formatValue(value))}`];
  });
}
