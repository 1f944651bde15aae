import type { PackageSpec } from "../../config/package-spec.ts";
import type { Finding, Label } from "../../diagnostics/diagnostic.ts";
import { removable } from "../../diagnostics/removable.ts";
import type { KeyPlace } from "../../toml/place.ts";

export interface PolicyEntry {
  readonly spec: PackageSpec;
  readonly place: KeyPlace;
  readonly places: Readonly<Record<string, KeyPlace | undefined>>;
}

/** Points at an entry and at what its author wrote to explain it. */
export function entryLabels({ spec, places }: PolicyEntry, message: string): Label[] {
  const labels: Label[] = [{ place: spec.place, message }];
  if (places.reason) labels.push({ place: places.reason, message: "reason" });
  if (places.useInstead) labels.push({ place: places.useInstead, message: "use instead" });
  return labels;
}

/** What a finding about an entry with no effect says besides its message. */
export function staleEntry(entry: PolicyEntry, label: string): Omit<Finding, "message"> {
  return { ...removable(entry.place), labels: entryLabels(entry, label) };
}
