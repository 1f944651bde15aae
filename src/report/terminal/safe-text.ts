// Matches controls other than tab and line feed, the Unicode line separators, and the marks that reorder text.
const UNSAFE = /[^\t\n -~\u00a0-\u061b\u061d-\u200d\u2010-\u2027\u202f-\u2065\u206a-\uffff]/g;
// GitHub obeys `::name` at the start of a line, and `##[name]` anywhere; Azure `##vso[`, TeamCity `##teamcity[`.
const WORKFLOW_COMMAND = /^[^\S\n]*:(?=:)|#(?=#(?:vso|teamcity)?\[)/gim;

function escaped(character: string): string {
  return `\\u{${character.charCodeAt(0).toString(16)}}`;
}

/** Escapes all that a terminal or a CI runner would obey in someone else's text. */
export function safeText(text: string): string {
  return text.replaceAll("\r\n", "\n").replace(UNSAFE, escaped).replace(WORKFLOW_COMMAND, "$&\\");
}

/** Does the same, and keeps the text to one line. */
export function safeLine(text: string): string {
  return safeText(text.replace(/\r?\n|\t/g, " "));
}
