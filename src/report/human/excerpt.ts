import type { Label } from "../../diagnostics/diagnostic.ts";
import { lineSpan } from "../../toml/locate.ts";
import type { Span } from "../../toml/place.ts";
import { type Location, locationOf } from "../location.ts";
import { safeLine } from "../terminal/safe-text.ts";
import type { Style } from "../terminal/styles.ts";
import { widthOf } from "../terminal/width.ts";
import { shownPath, type View } from "./view.ts";

export interface Mark {
  readonly location: Location;
  readonly message: string;
  readonly isPrimary: boolean;
}

const LONGEST_LINE = 160;
const MOST_LINES = 4;

export function marksOf(labels: readonly Label[]): Mark[] {
  return labels.map(({ place, message }, index) => ({ location: locationOf(place), message, isPrimary: index === 0 }));
}

/** The blanks that stand in for a line number. */
export function gutterFor(marks: readonly Mark[]): string {
  return " ".repeat(String(marks.reduce((last, { location }) => Math.max(last, location.end.line), 1)).length);
}

/** The marked lines of each file, as rustc draws them. */
export function renderExcerpts(marks: readonly Mark[], gutter: string, accent: Style, view: View): string {
  const byFile = new Map<string, Mark[]>();
  for (const mark of marks) {
    const { path } = mark.location.file;
    if (!byFile.get(path)?.push(mark)) byFile.set(path, [mark]);
  }
  const { frame } = view.styles;
  let text = "";
  for (const [path, inFile] of byFile) {
    const start = inFile[0]?.location.start;
    text += `${gutter}${frame(text ? ":::" : "-->")} ${shownPath(path, view)}:${start?.line}:${start?.column}\n`;
    text += renderFile(inFile, gutter, accent, frame);
  }
  return text;
}

function renderFile(marks: Mark[], gutter: string, accent: Style, frame: Style): string {
  let text = "";
  let previous: Span | undefined;
  for (const { location, message, isPrimary } of marks.sort((a, b) => a.location.span.start - b.location.span.start)) {
    const { file, span } = location;
    let underline = "";
    for (const line of linesOf(location)) {
      const whole = lineSpan(file, line);
      const shown = clip(whole, span);
      const cut = shown.start > whole.start ? "…" : "";
      const source = `${cut}${safeLine(file.text.slice(shown.start, shown.end))}${shown.end < whole.end ? "…" : ""}`;
      if (shown.start !== previous?.start) text += `${frame(`${String(line).padStart(gutter.length)} |`)} ${source}\n`;
      previous = shown;
      const from = Math.max(span.start, shown.start);
      const indent = cut.length + widthOf(safeLine(file.text.slice(shown.start, from)));
      const length = widthOf(safeLine(file.text.slice(from, Math.min(span.end, shown.end))));
      underline = " ".repeat(indent) + (isPrimary ? "^" : "-").repeat(Math.max(length, 1));
    }
    text += `${gutter} ${frame("|")} ${(isPrimary ? accent : frame)(`${underline} ${safeLine(message)}`.trimEnd())}\n`;
  }
  return text;
}

/** Of a long span, such as a whole table, only the first line. */
function linesOf({ start, end }: Location): number[] {
  const count = end.line - start.line + (end.column === 1 ? 0 : 1);
  return Array.from({ length: count > MOST_LINES ? 1 : Math.max(count, 1) }, (_, index) => start.line + index);
}

function clip(line: Span, span: Span): Span {
  if (line.end - line.start <= LONGEST_LINE) return line;
  const start = Math.max(line.start, span.start - LONGEST_LINE / 4);
  return { start, end: Math.min(line.end, start + LONGEST_LINE) };
}
