import { groupBy } from "../../base/group-by.ts";
import type { Place } from "../../base/place.ts";
import { lineSpan } from "../../base/toml/locate.ts";
import { locationOf, textAt } from "../../report/location.ts";
import type { ManifestChange, Reason } from "../../report/update/account.ts";
import type { CargoRefusal } from "./cargo-copy.ts";

/** Describes the change of the string at `place`, if a string is there. */
export function changeAt(place: Place, value: string): ManifestChange | undefined {
  const location = locationOf(place);
  const quote = /^(["']).*\1$/.exec(textAt(location))?.[1];
  if (quote === undefined) return undefined;
  const { file, span, start } = location;
  const line = lineSpan(file, start.line);
  const [head, tail] = [file.text.slice(line.start, span.start), file.text.slice(span.end, line.end)];
  const [before, after] = [textAt(location), quote + value + quote].map((text) => (head + text + tail).trim());
  return { path: file.path, line: start.line, before: before ?? "", after: after ?? "" };
}

/** Cargo explains a conflict at length, in terms of the copy. Its first line says what is at stake. */
export function conflictReason(subject: string, { reason }: CargoRefusal): Reason {
  const [, problem = reason] = /^error: (.*?)\.?$/m.exec(reason) ?? [];
  return { text: `Cargo cannot lock ${subject}: ${problem}` };
}

/** Of the reasons that ask for the same change, the first is enough. */
export function distinct(reasons: readonly Reason[]): Reason[] {
  const alike = groupBy(reasons, ({ text, change }) => JSON.stringify(change ?? text));
  return [...alike.values()].flatMap(([first]) => first ?? []);
}
