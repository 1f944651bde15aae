import type { Diagnostic } from "../../policy/diagnostics/diagnostic.ts";
import { safeText } from "../terminal/safe-text.ts";
import { wrap } from "../terminal/wrap.ts";
import { shortWorkspaceTitle } from "../wording.ts";
import { gutterFor, marksOf, renderExcerpts } from "./excerpt.ts";
import { inclusionRemarks, type Remark } from "./inclusion.ts";
import { paragraph, type View } from "./view.ts";

const DESCRIPTION_LINES = 6;
const MOST_FACTS = 3;

function linesOf(text: string): string[] {
  return safeText(text).trimEnd().split("\n");
}

/** An advisory's text can run to pages, so only its opening is shown unless more was asked for. */
function openingOf(description: string): string[] {
  const lines = linesOf(description);
  const prose = lines.filter((line) => !line.startsWith("#")).join("\n");
  const opening = (prose.trim().split(/\n\s*\n/, 1)[0] ?? "").split("\n", DESCRIPTION_LINES);
  return opening.length < lines.length ? [...opening, "(-L info shows the whole text)"] : lines;
}

function firstFew(facts: readonly string[]): readonly string[] {
  const more = facts.length - MOST_FACTS;
  return more > 1 ? [...facts.slice(0, MOST_FACTS), `and ${more} more`] : facts;
}

function noteRemarks(diagnostic: Diagnostic, view: View): Remark[] {
  const { notes = [], advisory, remedy, isOld, worsenedBy, workspaces, check } = diagnostic;
  // The remedy says it better; the note is there for readers of JSON.
  const shown = advisory && remedy ? notes.filter((note) => !note.startsWith("Solution: ")) : notes;
  const remarks = shown.map((note) => ({
    title: "note",
    lines: note === advisory?.description && !view.isVerbose ? openingOf(note) : linesOf(note),
  }));
  if (workspaces && check) {
    const [first = "", ...others] = workspaces.map(shortWorkspaceTitle);
    const shown = others.length > 0 && diagnostic.subjects?.length ? `${first} (shown here)` : first;
    remarks.unshift({ title: "in", lines: linesOf([shown, ...others].join(", ")) });
  }
  if (isOld)
    remarks.push({ title: "old", lines: ["already there at the --since revision, so it does not fail this run"] });
  if (worsenedBy) remarks.push({ title: "new", lines: firstFew(worsenedBy).flatMap(linesOf) });
  return remarks;
}

/** Prose that was wrapped for a wider page would break into long and short lines, so a line that is too long runs on. */
function reflowed(lines: readonly string[], room: number): string[] {
  const joined: string[] = [];
  for (const line of lines) {
    const last = joined.at(-1) ?? "";
    if (last.length > room && /^[a-z`"[]/i.test(line) && !line.startsWith("```"))
      joined[joined.length - 1] = `${last} ${line}`;
    else joined.push(line);
  }
  return joined;
}

function renderRemark({ title, lines }: Remark, gutter: string, { styles, width = Infinity }: View): string {
  const indent = `\n${gutter}${" ".repeat(title.length + 5)}`;
  const room = title === "tree" ? Infinity : width - indent.length + 1;
  // A note is prose. The other remarks are lists, whose items must stay apart.
  const hang = title === "note" || title === "help" ? "" : "  ";
  const fitted = (title === "note" ? reflowed(lines, room) : lines).flatMap((line) =>
    wrap(line, room - hang.length, -hang.length).map((part, index) => (index > 0 ? hang + part : part)),
  );
  const body = fitted.reduce((text, line) => (line ? text + indent + line : `${text}\n`));
  return `${gutter} ${styles.frame("=")} ${styles.strong(`${title}:`)} ${body}\n`;
}

export function renderDiagnostic(diagnostic: Diagnostic, view: View): string {
  const { severity, code, message, labels = [], remedy, isOld } = diagnostic;
  const { styles } = view;
  const accent = isOld ? styles.faint : styles[severity === "bug" ? "error" : severity];
  const title = `${isOld ? "old " : ""}${severity}${code === undefined ? "" : `[${code}]`}`;
  const marks = marksOf(labels);
  const gutter = gutterFor(marks);
  const remarks = [
    ...noteRemarks(diagnostic, view),
    ...inclusionRemarks(diagnostic, view),
    ...(remedy === undefined ? [] : [{ title: "help", lines: linesOf(remedy) }]),
  ];
  return [
    ...`${accent(title)}${styles.strong(`: ${linesOf(message).join("\n  ")}`)}`
      .split("\n")
      .map((line) => paragraph(line, view)),
    renderExcerpts(marks, gutter, accent, view),
    ...remarks.map((remark) => renderRemark(remark, gutter, view)),
    "\n",
  ].join("");
}
