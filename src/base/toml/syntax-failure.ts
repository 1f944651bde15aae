import type { TomlError } from "smol-toml";
import { Failure } from "../failure.ts";
import type { Span, TextFile } from "../place.ts";
import { lineSpan } from "./locate.ts";

export const MAX_NESTING = 128;

interface Stop {
  readonly text: string;
  /** These fields say where the parser stopped, and why in its own words. */
  readonly offset: number;
  readonly line: Span;
  readonly reason: string;
}

interface Cause {
  readonly cause: string;
  readonly remedy: string;
  readonly span?: Span;
}

export function nestingFailure(file: TextFile): Failure {
  return new Failure(`${file.path} is nested more than ${MAX_NESTING} levels deep`, {
    remedy: "flatten it; no setting lies that deep",
  });
}

/** Names what most likely happened to the file, since the parser only knows where it stopped. */
export function syntaxFailure(file: TextFile, error: TomlError): Failure {
  const reason = /^Invalid TOML document: (.*)/.exec(error.message)?.[1] ?? "invalid syntax";
  if (reason.includes("excessively nested")) return nestingFailure(file);
  const line = lineSpan(file, error.line);
  const stop = { text: file.text, offset: Math.min(line.start + error.column - 1, line.end), line, reason };
  const found = conflictMarker(stop) ?? curlyQuote(stop) ?? cutShort(stop) ?? slip(stop);
  const { cause, remedy, span = { start: stop.offset, end: Math.min(stop.offset + 1, line.end) } } = found;
  const lineNumber = file.text.slice(0, span.start).split("\n").length;
  return new Failure(`${file.path} is not valid TOML at line ${lineNumber}: ${cause}`, {
    place: { file, span },
    remedy,
    cause: error,
  });
}

function conflictMarker({ text }: Stop): Cause | undefined {
  const marker = /^(?:<{7}|={7}|>{7}|\|{7})(?: .*)?$/m.exec(text);
  if (!marker) return undefined;
  return {
    cause: "it has merge conflict markers",
    remedy: "resolve the conflict and delete the marker lines",
    span: { start: marker.index, end: marker.index + marker[0].length },
  };
}

function curlyQuote({ text, line, offset, reason }: Stop): Cause | undefined {
  // A curly quote that should have closed a string shows only at the end of its line.
  const from = reason.includes("string") ? line.start : offset;
  const index = text.slice(from, line.end).search(/[\u2018-\u201f]/);
  if (index < 0 || (from === offset && index > 0)) return undefined;
  return {
    cause: "it has curly quotes",
    remedy: 'replace them with straight ones (")',
    span: { start: from + index, end: from + index + 1 },
  };
}

function cutShort({ text, offset, reason }: Stop): Cause | undefined {
  const isUnfinished = /^(?:unfinished (?:array|table|string)|incomplete)/.test(reason);
  if (!isUnfinished && text.slice(offset).trim() !== "") return undefined;
  return {
    cause: `it ends in the middle of an entry (${reason})`,
    remedy: "finish the entry; if the file was cut short, restore it from version control",
  };
}

function slip({ text, offset, line, reason }: Stop): Cause {
  const rest = text.slice(offset, line.end);
  if (reason.includes("redefine")) {
    return { cause: "a key or table is defined twice", remedy: "merge the two definitions", span: line };
  }
  if (/^[\u00a0\u2000-\u200b\u202f\ufeff]/.test(rest)) {
    return { cause: "it has an invisible character that is not a plain space", remedy: "delete it" };
  }
  if (reason.includes("control characters") && rest === "") {
    return { cause: "a string is not closed", remedy: "add the closing quote" };
  }
  if (reason.includes("escape")) {
    return { cause: reason, remedy: "double the backslash, or put the string in single quotes" };
  }
  if (reason === "invalid value" && /^[a-z]/i.test(rest)) {
    return { cause: "a word stands without quotes", remedy: "put it in quotes, unless it is true or false" };
  }
  if (reason.includes("expected comma")) {
    return { cause: "a comma or a closing bracket is missing", remedy: "add it before this place" };
  }
  return { cause: reason, remedy: "correct the file and run again" };
}
