import { safeLine } from "./terminal/safe-text.ts";

const LONGEST_TEXT = 500;
/**
 * A code host makes mentions, references, links and emoji of these after it has read the Markdown, unless an invisible
 * space follows. `name@1.2.3` is none of them, and people copy it into the policy.
 */
const LINK_START = /(?!\b@\d+\.\d+\.\d+(?![\w.-]))[@#](?=\S)|:(?=\/\/)|(?<![\w:]):(?=[\w+-]+:)|www(?=\.)|GH(?=-\d)/gi;
/** An underscore within a word marks nothing. */
const MARKUP = /[\\`*[\]|~$]|(?<![a-z\d])_|_(?![a-z\d])/gi;
const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;" };

/** Makes someone else's text stay text in the middle of a line of a comment or a job summary. */
export function markdownText(text: string): string {
  return oneLine(text)
    .replace(MARKUP, "\\$&")
    .replace(/[&<>]/g, (character) => ENTITIES[character] ?? "")
    .replace(LINK_START, "$&\u200b");
}

/** Nothing within a code span is markup, a mention or a link. */
export function codeSpan(text: string): string {
  const line = oneLine(text);
  const marks = backticksAround(line, 1);
  return marks.length > 1 || line === "" ? `${marks} ${line} ${marks}` : `${marks}${line}${marks}`;
}

export function codeBlock(text: string, language: string): string {
  const fence = backticksAround(text, 3);
  return `${fence}${language}\n${text}\n${fence}`;
}

function backticksAround(text: string, least: number): string {
  return "`".repeat((text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length + 1), least));
}

function oneLine(text: string): string {
  return safeLine(text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text);
}
