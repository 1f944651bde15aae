import type { Span } from "../../../base/place.ts";
import type { Cursor } from "./cursor.ts";
import { parseCall, parsePartialCall } from "./parse-call.ts";
import type { Call, Statement } from "./syntax.ts";

type Content =
  | { readonly role: "comment" }
  | { readonly role: "else"; readonly call: Call | undefined }
  | { readonly role: "close"; readonly name: string }
  | { readonly role: "single" | "open" | "open-raw"; readonly kind: Statement["kind"]; readonly call: Call };

/** A tag is everything from `{{` to `}}`. */
export type Tag = Content & {
  readonly span: Span;
  /** The tag opens with `{{~`. */
  readonly trimsBefore: boolean;
  /** The tag closes with `~}}`. */
  readonly trimsAfter: boolean;
};

const COMMENT = /\{\{!(?:\s*--[\s\S]*?--\s*|[\s\S]*?)\}\}/y;

export function readTag(cursor: Cursor): Tag {
  const start = cursor.offset;
  if (cursor.takeHere(COMMENT)) {
    return { role: "comment", span: { start, end: cursor.offset }, trimsBefore: false, trimsAfter: false };
  }
  const isRaw = cursor.expect(/\{\{(?:\{\{)?/y, "`{{`")[0].length === 4;
  const opening = cursor.expect(/(?:[{~]\s*){0,2}/y, "a tag")[0];
  const isTriple = opening.includes("{");
  const content: Content = isTriple ? single("unescaped", parseCall(cursor)) : readContent(cursor, isRaw);
  const closing = isRaw
    ? cursor.expect(/~?\s*\}{4}/y, "`}}}}`")
    : isTriple
      ? cursor.expect(/(?:~\s*\}|\}\s*~?\s*)\}\}/y, "`}}}`")
      : cursor.expect(/~?\s*\}\}/y, "`}}`");
  const span = { start, end: cursor.offset };
  return { ...content, span, trimsBefore: opening.includes("~"), trimsAfter: closing[0].includes("~") };
}

function readContent(cursor: Cursor, isRaw: boolean): Content {
  const closed = cursor.take(/\/\s*([^\s~}]*)/y)?.[1];
  if (closed !== undefined) return { role: "close", name: closed };
  if (isRaw) return { role: "open-raw", kind: "block", call: parseCall(cursor) };
  if (cursor.take(/else(?=[\s~}])|\^/y)) {
    return { role: "else", call: cursor.take(/(?=[~}])/y) ? undefined : parseCall(cursor) };
  }
  if (cursor.take(/&/y)) return single("unescaped", parseCall(cursor));
  const role = cursor.take(/#/y) ? "open" : "single";
  if (cursor.take(/>/y)) return { role, kind: "partial", call: parsePartialCall(cursor) };
  if (cursor.take(/\*/y)) return { role, kind: "decorator", call: parseCall(cursor) };
  return { role, kind: role === "open" ? "block" : "escaped", call: parseCall(cursor) };
}

function single(kind: Statement["kind"], call: Call): Content {
  return { role: "single", kind, call };
}

/** Reads the text up to the next tag. A backslash makes braces text, unless it is itself escaped. */
export function readText(cursor: Cursor, isRaw: boolean): string {
  const source = cursor.file.text;
  const braces = /(?<!\\)(\\*)(\{\{(?:\{\{)?)/g;
  // handlebars-rust loses the blanks at the start of a raw block.
  if (isRaw) cursor.takeHere(/[ \t\r\n]*/y);
  let text = "";
  for (;;) {
    braces.lastIndex = cursor.offset;
    const match = braces.exec(source);
    const [whole = "", slashes = "", found = ""] = match ?? [];
    const index = match?.index ?? source.length;
    text += source.slice(cursor.offset, index) + slashes.slice(1);
    const isText = slashes.length === 1 || (isRaw && found.length === 2);
    cursor.offset = index + (isText ? whole.length : slashes.length);
    if (!isText) return text;
    text += found;
  }
}
