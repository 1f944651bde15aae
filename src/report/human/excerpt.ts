import { groupBy } from "../../base/group-by.ts";
import type { Label } from "../../policy/diagnostics/diagnostic.ts";
import { archiveOf, type Location, locationOf, shownLines } from "../location.ts";
import { safeLine } from "../terminal/safe-text.ts";
import type { Style } from "../terminal/styles.ts";
import { widthOf } from "../terminal/width.ts";
import { wrap } from "../terminal/wrap.ts";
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
  const room = (view.width ?? Infinity) - gutter.length - " | ".length;
  let text = "";
  for (const [path, inFile] of byFile) {
    const start = inFile[0]?.location.start;
    const packed = archiveOf(path);
    const name = packed ? safeLine(packed.entry) : shownPath(path, view);
    const where = `${name}:${start?.line}:${start?.column}${packed ? ` inside the archive ${shownPath(packed.archive, view)}` : ""}`;
    text += `${gutter}${frame("-->")} ${wrap(where, room - 1).join(`\n${gutter}    `)}\n`;
    text += renderFile(inFile, gutter, accent, frame, room);
  }
  return text;
}

/** A label that does not fit beside its marks goes below them. */
function labelLines(underline: string, label: string, room: number): string[] {
  const beside = `${underline} ${label}`.trimEnd();
  return label === "" || widthOf(beside) <= room ? [beside] : [underline, ...wrap(label, room)];
}

function renderFile(marks: Mark[], gutter: string, accent: Style, frame: Style, room: number): string {
  let text = "";
  let previous = "";
  for (const { location, message, isPrimary } of marks.sort((a, b) => a.location.span.start - b.location.span.start)) {
    let underline = "";
    for (const { number, before, marked, after } of shownLines(location, room)) {
      const line = `${frame(`${String(number).padStart(gutter.length)} |`)} ${safeLine(before + marked + after)}\n`;
      if (line !== previous) text += line;
      previous = line;
      underline =
        " ".repeat(widthOf(safeLine(before))) + (isPrimary ? "^" : "-").repeat(widthOf(safeLine(marked)) || 1);
    }
    // Several lines with nothing to say about them, such as the versions of a duplicate, speak for themselves.
    if (message === "" && marks.length > 1) continue;
    const style = isPrimary ? accent : frame;
    for (const line of labelLines(underline, safeLine(message), room))
      text += `${gutter} ${frame("|")} ${style(line)}\n`;
  }
  return text;
}
