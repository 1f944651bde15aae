import type { FailureDetails } from "../base/failure.ts";
import type { Diagnostic, Severity } from "../policy/diagnostics/diagnostic.ts";
import { type Location, locationOf } from "./location.ts";

/** This matches a token, a provider's arguments, or the login of a web address or a proxy. */
const SECRET = /\b(?:token|secret-key|proxy)["']?\s*=|\bcredential-(?:provider|alias)|https?:\/\/[^/\s@]{1,999}@/;
/** A token that lacks its key stands where the table of a registry, or of all, should be. */
const BARE_TOKEN = /\bregistries["']?\s*(?:\.[^.=]{1,999}=\s*[^\s{]|=\s*[^\s[])/;
/** Under these headers, or none, it is a value of one of these keys. */
const BARE_TOKEN_BELOW: readonly (readonly [header: RegExp, entry: RegExp])[] = [
  [/^\s*\[\s*["']?registries["']?\s*\]/, /^[^.=]*=\s*[^\s{]/],
  [/^$/, /^\s*["']?registry["']?\s*=\s*[^\s{]/],
];

export function diagnosticOf(
  { message, place, notes = [], remedy }: FailureDetails & { readonly message: string },
  severity: Severity = "error",
): Diagnostic {
  const diagnostic = { severity, code: undefined, check: undefined, message, notes, remedy };
  const location = place && locationOf(place);
  if (!location || !mayShowSecret(location)) return { ...diagnostic, labels: place && [{ place, message: "" }] };
  const where = `see line ${location.start.line} of ${location.file.path}, which is not shown since it may hold a secret`;
  return { ...diagnostic, labels: undefined, notes: [where, ...notes] };
}

function mayShowSecret({ file: { text }, span }: Location): boolean {
  const end = text.indexOf("\n", span.end);
  const start = text.lastIndexOf("\n", span.start - 1) + 1;
  const lines = text.slice(start, end < 0 ? undefined : end);
  const header =
    text
      .slice(0, start)
      .match(/^[ \t]*\[.*/gm)
      ?.at(-1) ?? "";
  return (
    SECRET.test(lines) ||
    BARE_TOKEN.test(lines) ||
    BARE_TOKEN_BELOW.some(([table, entry]) => table.test(header) && entry.test(lines))
  );
}
