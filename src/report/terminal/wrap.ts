import { widthOf } from "./width.ts";

/** A terminal narrower than this, after any indent, is left to break lines itself. */
const NARROWEST = 20;

/**
 * Breaks a line of safe text at blanks, and keeps its indent. A longer word stays whole, so that a path or a link can
 * still be opened. The first line has `taken` cells less.
 */
export function wrap(line: string, width: number, taken = 0): string[] {
  if (width < NARROWEST || width === Infinity || taken + widthOf(line) <= width) return [line];
  const indent = /^ */.exec(line)?.[0] ?? "";
  const lines: string[] = [];
  let [current, room] = ["", width - taken];
  // A CI runner would obey `::` at the start of a line, and an arrow belongs with what it points at.
  for (const word of line.split(/(?<=[^\s→])(?= +(?!\s|::))/)) {
    const size = widthOf(word);
    if (size > room && current !== "") {
      lines.push(current);
      current = indent + word.trimStart();
      room = width - widthOf(current);
    } else {
      current += word;
      room -= size;
    }
  }
  return [...lines, current];
}

/** Cuts plain text that does not fit, and marks the cut. */
export function shortened(text: string, width: number): string {
  if (width < NARROWEST || widthOf(text) <= width) return text;
  const characters = [...text].slice(0, width);
  while (widthOf(characters.join("")) >= width) characters.pop();
  return `${characters.join("").trimEnd()}…`;
}
