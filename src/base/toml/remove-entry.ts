import type { KeyPath, Span } from "../place.ts";
import { commentAbove, endOfContinuation } from "./comments.ts";
import { locatePath } from "./locate.ts";
import type { ValueSpans } from "./scan.ts";

/** Deletes a key or a list item. Its comments go with it: those inside it, behind it and directly above it. */
export function removeEntry(text: string, keyPath: KeyPath): string {
  const chain = locatePath({ path: "", text }, keyPath);
  const located = chain[keyPath.length];
  if (!located) return text;
  const isInline = chain.slice(0, -1).some(({ form }) => form === "inline");
  return writtenParts(located)
    .toSorted((a, b) => b.entry.start - a.entry.start)
    .reduce((result, { entry, form }) => {
      if (isInline) return removeMember(result, entry);
      return removeLines(result, entry, form === "header") ?? cut(result, entry);
    }, text);
}

/** A table may be spread over several headers or dotted keys. */
function writtenParts(located: ValueSpans): ValueSpans[] {
  if (located.form === "inline") return [located];
  const below = [...(located.children?.values() ?? [])].flatMap(writtenParts);
  return located.form === "implied" ? below : [located, ...below.filter(({ form }) => form === "header")];
}

function cut(text: string, { start, end }: Span): string {
  return text.slice(0, start) + text.slice(end);
}

/** The result is undefined if the span shares a line with another value. */
function removeLines(text: string, { start, end }: Span, isTable = false): string | undefined {
  const lineStart = start === 0 ? 0 : text.lastIndexOf("\n", start - 1) + 1;
  const rest = /^[ \t]*(?:#[^\n]*)?(?:\r?\n|$)/.exec(text.slice(end))?.[0];
  if (rest === undefined || text.slice(lineStart, start).trim() !== "") return undefined;
  const ownEnd = end + rest.length;
  const lineEnd = rest.includes("#") ? endOfContinuation(text, ownEnd, start - lineStart) : ownEnd;
  const [before, after] = [text.slice(0, commentAbove(text, start).start), text.slice(lineEnd)];
  // The blank lines on both sides of the gap become one.
  if (/(?:^|\n\r?\n)$/.test(before) && /^\r?\n/.test(after)) return before + after.replace(/^\r?\n/, "");
  return isTable && after === "" ? before.replace(/(?<=\n)\r?\n$/, "") : before + after;
}

/** A member of an inline list or table takes one comma with it. */
function removeMember(text: string, { start, end }: Span): string {
  const gap = /^(?:\s|#[^\n]*\n)*/.exec(text.slice(end))?.[0] ?? "";
  const comma = text[end + gap.length] === "," ? end + gap.length : undefined;
  const rest = comma === undefined ? text : cut(text, { start: comma, end: comma + 1 });
  const withoutLines = removeLines(rest, { start, end });
  if (withoutLines !== undefined) return withoutLines;
  const [before, after] = [rest.slice(0, start), rest.slice(end)];
  if (comma === undefined) return before.replace(/,?[ \t]*$/, "") + after;
  return /^[ \t]*(?:[#\r\n\]}])/.test(after)
    ? before.replace(/[ \t]+$/, "") + after
    : before + after.replace(/^[ \t]+/, "");
}
