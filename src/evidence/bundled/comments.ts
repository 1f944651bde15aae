/** A file's terms stand at its start. The longest real headers list some fifty authors before them. */
export const HEAD_BYTES: number = 8 * 1024;

/** An amalgamation of a large library has some 10 MiB. */
export const MAX_SEARCHED_BYTES: number = 64 * 1024 * 1024;

/** Each copyleft notice or tag has one of these. A search for bytes is quick enough for every line of every crate. */
const COPYLEFT_MARKS = ["GNU ", "GPL", "zilla P", "MPL-"].map((mark) => Buffer.from(mark));
const PASSAGE_BYTES = 2048;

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

/** Returns the places below a file's start that may hold a copyleft notice, each from the start of its comment. */
export function laterPassages(source: Buffer): Buffer[] {
  const places: number[] = [];
  for (const mark of source.length > HEAD_BYTES ? COPYLEFT_MARKS : []) {
    let at = source.indexOf(mark, HEAD_BYTES - PASSAGE_BYTES);
    for (; at >= 0; at = source.indexOf(mark, at + PASSAGE_BYTES / 2)) places.push(at);
  }
  return places.map((at) => {
    const from = Math.max(0, at - HEAD_BYTES);
    const before = source.toString("latin1", from, at);
    const opened = before.lastIndexOf("/*");
    const start = opened > before.lastIndexOf("*/") ? opened : before.indexOf("\n") + 1;
    return source.subarray(from + start, at + PASSAGE_BYTES);
  });
}

/** Documentation may show another file's header between fences. */
function withoutExamples(lines: readonly string[]): string[] {
  let isFenced = false;
  return lines.filter((line) => {
    if (line.startsWith("```")) isFenced = !isFenced;
    return !isFenced;
  });
}
