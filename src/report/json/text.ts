// These are legal in a JSON string, but a terminal or a CI runner that is shown the line would obey them.
const OBEYED = /[\u007f-\u009f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]|#(?=#(?:vso|teamcity)?\[)/gi;

/** Returns the same JSON value, spelt so that it is safe to print. */
export function printableJson(json: string): string {
  return json.replace(OBEYED, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export function jsonLine(value: unknown): string {
  return `${printableJson(JSON.stringify(value))}\n`;
}

export function jsonDocument(value: unknown): string {
  return `${printableJson(JSON.stringify(value, undefined, 2))}\n`;
}
