import { isDate } from "../../base/calendar.ts";
import type { KeyPlace } from "../../base/place.ts";
import { formatSpec, specEntry } from "../../policy/config/package-spec.ts";
import type { Problems } from "../../policy/config/problems.ts";
import { scopeFields } from "../../policy/config/scope.ts";
import type { Setting } from "../../policy/config/setting.ts";
import { either, list, refine, type Shape, shorthand, string, type ValueOf } from "../../policy/config/shape.ts";
import { optional, required, table } from "../../policy/config/table.ts";
import { type Duration, duration } from "../../policy/config/values.ts";
import { vexStatement } from "./vex-config.ts";

const BARE_ID = /^[A-Z]*-/;

/** A last day as `YYYY-MM-DD`, or a time from the advisory's date. */
export type Expiry = string | Duration;

export const expiry: Shape<Expiry> = either(
  (setting) => textOf(setting).startsWith("P"),
  duration,
  refine(
    string,
    (text, place, problems) =>
      isDate(text)
        ? text
        : problems.error(place, `'${text}' is neither a date nor a duration`, {
            code: "custom",
            remedy: 'write a day that exists, like "2027-01-31", or a time from the advisory\'s date, like "P90D"',
          }),
    { title: "date", pattern: String.raw`^\d{4}-\d\d-\d\d$` },
  ),
);

export const specWithReason = specEntry({ reason: optional(string, "Why the crate is listed.") });

const advisoryIgnore = shorthand(
  "id",
  table({
    id: required(string, "The advisory's id. An alias matches only with OSV on."),
    reason: optional(string, "Why the advisory does not concern the project."),
    expiry: optional(expiry, "The last day on which the ignore holds, or a duration from the advisory's date."),
    allow: optional(list(specWithReason), "The only crates that may depend directly on the affected crate."),
    vex: optional(vexStatement, "What `deny sbom --vex` tells its recipients about the advisory."),
    ...scopeFields,
  }),
);

export type AdvisoryIgnore = ValueOf<typeof advisoryIgnore>;

export type SpecWithReason = ValueOf<typeof specWithReason>;

export interface Ignores {
  readonly advisories: readonly AdvisoryIgnore[];
  readonly yanked: readonly SpecWithReason[];
}

/** One list holds both advisory ids and the specs of yanked crates. */
export const ignores: Shape<Ignores> = refine(
  list(either(namesAdvisory, advisoryIgnore, specWithReason)),
  (entries, _, problems) => ({
    advisories: withoutRepeats(
      entries.filter((entry) => "id" in entry),
      ({ id, members, kinds }) => JSON.stringify([id, members?.map(({ value }) => value), kinds]),
      problems,
    ),
    yanked: withoutRepeats(
      entries.filter((entry) => "spec" in entry),
      ({ spec }) => formatSpec(spec),
      problems,
    ),
  }),
);

/** Gives the entry that ignores an advisory. An id such as `acme-1` needs a table, since alone it would name a crate. */
export function ignoreEntryFor(id: string): string | { id: string } {
  return BARE_ID.test(id) ? id : { id };
}

function namesAdvisory(setting: Setting): boolean {
  return setting.kind === "table" ? setting.entries.has("id") : BARE_ID.test(textOf(setting));
}

function textOf(setting: Setting): string {
  return setting.kind === "scalar" && typeof setting.value === "string" ? setting.value : "";
}

/** Keeps the first of equal entries. A repeat of an entry from another file, which `extends` brings, is no mistake. */
export function withoutRepeats<Entry extends { readonly place: KeyPlace }>(
  entries: readonly Entry[],
  keyOf: (entry: Entry) => string,
  problems: Problems,
): Entry[] {
  const firsts = new Map<string, Entry>();
  for (const entry of entries) {
    const first = firsts.get(keyOf(entry));
    if (!first) firsts.set(keyOf(entry), entry);
    else if (first.place.file === entry.place.file) {
      problems.warn(entry.place, "this entry repeats an earlier one and has no effect", {
        labels: [{ place: first.place, message: "first listed here" }],
        remedy: "remove it",
        edits: [{ kind: "remove", place: entry.place }],
      });
    }
  }
  return [...firsts.values()];
}
