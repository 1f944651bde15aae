/** A file's terms stand at its start. The longest real headers list some fifty authors before them. */
export const HEAD_BYTES: number = 8 * 1024;

const BLOCKS: readonly (readonly [open: string, close: string])[] = [
  ["/*", "*/"],
  ["<!--", "-->"],
  ["<copyright>", "</copyright>"],
];
const PREPROCESSOR =
  /^#(?:\s*(?:include\s*["<]|ifn?def\b|if\s+[!(\w]+\s*(?:$|[(&|<>=])|define\b|pragma\b|endif\b)|!?\[)/;
const LINE_MARK = /^(?:\/\/[/!]?|#+|;+|--|%+|@|COMMENT\b)/;
const DECORATION = /^[\s*!/|]*(?:<!\[CDATA\[)?|\]\]>$/g;

export interface Comment {
  readonly text: string;
  /** It is a part of Rust's documentation. */
  readonly isDocumentation: boolean;
}

/** Returns a source file's comments in any usual language, without their marks, up to the first code after `until`. */
export function commentsIn(head: string, until: number): Comment[] {
  const comments: { lines: string[]; isDocumentation: boolean }[] = [];
  let open: string[] | undefined;
  let closer: string | undefined;
  const add = (line: string, written: string): void => {
    if (!open) {
      open = [];
      comments.push({ lines: open, isDocumentation: /^\s*\/(?:[/*]!|\/\/(?!\/))/.test(written) });
    }
    open.push(line.replace(DECORATION, "").trimEnd());
  };
  for (const { 1: written = "", index } of head.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    let line = written.trim();
    const block = closer === undefined ? BLOCKS.find(([mark]) => line.startsWith(mark)) : undefined;
    if (block) [line, closer] = [line.slice(block[0].length), block[1]];
    if (closer !== undefined) {
      const end = line.indexOf(closer);
      add(end < 0 ? line : line.slice(0, end), written);
      if (end >= 0) closer = undefined;
    } else if (LINE_MARK.test(line) && !PREPROCESSOR.test(line)) add(line.replace(LINE_MARK, ""), written);
    else if (index > until && line !== "") break;
    else open = undefined;
  }
  return comments.map(({ lines, isDocumentation }) => ({
    text: withoutExamples(lines).join("\n").trim(),
    isDocumentation,
  }));
}

/** Documentation may show another file's header between fences. */
function withoutExamples(lines: readonly string[]): string[] {
  let isFenced = false;
  return lines.filter((line) => {
    if (line.startsWith("```")) isFenced = !isFenced;
    return !isFenced;
  });
}
