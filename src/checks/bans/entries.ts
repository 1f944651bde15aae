import type { KeyPlace } from "../../base/place.ts";
import { aboutSpec, type PackageSpec } from "../../policy/config/package-spec.ts";
import { type Label, type RuleFinding, removable } from "../../policy/diagnostics/diagnostic.ts";
import { labelAt } from "../../policy/diagnostics/labels.ts";

export interface PolicyEntry {
  readonly spec: PackageSpec;
  readonly place: KeyPlace;
  readonly places: Readonly<Record<string, KeyPlace | undefined>>;
}

/** Points at an entry and at what its author wrote to explain it. */
export function entryLabels({ spec, places }: PolicyEntry, message: string): Label[] {
  return [
    { place: spec.place, message },
    ...labelAt(places.reason, "reason"),
    ...labelAt(places.useInstead, "use instead"),
  ];
}

/** A finding about an entry with no effect says this besides its message. */
export function staleEntry(entry: PolicyEntry, label: string): Omit<RuleFinding, "message"> {
  return { ...removable(entry.place), identity: aboutSpec(entry.spec), labels: entryLabels(entry, label) };
}
