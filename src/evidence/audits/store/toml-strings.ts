// biome-ignore-all lint/suspicious/noControlCharactersInRegex: control characters decide how a string is quoted

const PLAIN = /^[^"\\\x00-\x1f\x7f]*$/;
const BARE_KEY = /^[A-Za-z0-9_-]+$/;
/** Only an escape can spell these characters. Tabs and line feeds may stand as they are. */
const CONTROL = /[\x00-\x08\x0b-\x1f\x7f]/;
const ESCAPED_IN_ONE_LINE = /["\\\x00-\x1f\x7f]/g;
const ESCAPED_IN_SEVERAL_LINES = /"""|[\\\x00-\x09\x0b-\x1f\x7f]/g;
const ESCAPES: Readonly<Record<string, string>> = {
  "\b": "\\b",
  "\t": "\\t",
  "\n": "\\n",
  "\f": "\\f",
  "\r": "\\r",
  "\\": "\\\\",
  '"': '\\"',
  '"""': '""\\"',
};

/** Quotes as cargo-vet does: the first of `"`, `'`, `"""` and `'''` that needs no escape for a quote or backslash. */
export function quoteString(text: string): string {
  if (PLAIN.test(text)) return `"${text}"`;
  const hasLines = text.includes("\n");
  if (CONTROL.test(text)) return hasLines ? basicLines(text) : basicLine(text);
  const hasBackslash = text.includes("\\");
  if (!hasLines && !hasBackslash && !text.includes('"')) return basicLine(text);
  if (!hasLines && !text.includes("'")) return `'${text}'`;
  if (!hasBackslash && !text.includes('"""')) return basicLines(text);
  if (!text.includes("'''")) return `'''${hasLines ? "\n" : ""}${text}'''`;
  return hasLines ? basicLines(text) : basicLine(text);
}

export function quoteKey(key: string): string {
  if (BARE_KEY.test(key)) return key;
  const isLiteral = /["\\]/.test(key) && !/['\n]/.test(key) && !CONTROL.test(key);
  return isLiteral ? `'${key}'` : basicLine(key);
}

function basicLine(text: string): string {
  return `"${text.replace(ESCAPED_IN_ONE_LINE, escapeOf)}"`;
}

function basicLines(text: string): string {
  return `"""${text.includes("\n") ? "\n" : ""}${text.replace(ESCAPED_IN_SEVERAL_LINES, escapeOf)}"""`;
}

function escapeOf(characters: string): string {
  return ESCAPES[characters] ?? `\\u${characters.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`;
}
