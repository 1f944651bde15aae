import { groupBy } from "../../base/group-by.ts";
import type { Label } from "../../policy/diagnostics/diagnostic.ts";
import { type Location, locationOf, shownLines } from "../location.ts";
import { safeLine } from "../terminal/safe-text.ts";
import type { Style } from "../terminal/styles.ts";
import { widthOf } from "../terminal/width.ts";
import { shownPath, type View } from "./view.ts";

export interface Mark {
  readonly location: Location;
  readonly message: string;
  readonly isPrimary: boolean;
}

export function marksOf(labels: readonly Label[]): Mark[] {
  return labels.map(({ place, message }, index) => ({ location: locationOf(place), message, isPrimary: index === 0 }));
}

/** Returns the blanks that stand in for a line number. */
export function gutterFor(marks: readonly Mark[]): string {
  return " ".repeat(String(marks.reduce((last, { location }) => Math.max(last, location.end.line), 1)).length);
}

/** Draws the marked lines of each file as rustc does, but without its `:::`, which would start a workflow command. */
export function renderExcerpts(marks: readonly Mark[], gutter: string, accent: Style, view: View): string {
  const byFile = groupBy(marks, ({ location }) => location.file.path);
  const { frame } = view.styles;
  let text = "";
  for (const [path, inFile] of byFile) {
    const start = inFile[0]?.location.start;
    text += `${gutter}${frame("-->")} ${shownPath(path, view)}:${start?.line}:${start?.column}\n`;
    text += renderFile(inFile, gutter, accent, frame);
  }
  return text;
}

function renderFile(marks: Mark[], gutter: string, accent: Style, frame: Style): string {
  let text = "";
  let previous = "";
  for (const { location, message, isPrimary } of marks.sort((a, b) => a.location.span.start - b.location.span.start)) {
    let underline = "";
    for (const { number, before, marked, after } of shownLines(location)) {
      const line = `${frame(`${String(number).padStart(gutter.length)} |`)} ${safeLine(before + marked + after)}\n`;
      if (line !== previous) text += line;
      previous = line;
      underline =
        " ".repeat(widthOf(safeLine(before))) + (isPrimary ? "^" : "-").repeat(widthOf(safeLine(marked)) || 1);
    }
    // Several lines with nothing to say about them, such as the versions of a duplicate, speak for themselves.
    if (message === "" && marks.length > 1) continue;
    text += `${gutter} ${frame("|")} ${(isPrimary ? accent : frame)(`${underline} ${safeLine(message)}`.trimEnd())}\n`;
  }
  return text;
}
