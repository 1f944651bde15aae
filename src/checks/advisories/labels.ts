import type { Finding, Label } from "../../diagnostics/diagnostic.ts";
import { removable } from "../../diagnostics/removable.ts";
import type { KeyPlace } from "../../toml/place.ts";
import type { AdvisoryIgnore, SpecWithReason } from "./ignore-config.ts";

/** None for a default, which is written nowhere. */
export function labelAt(place: KeyPlace | undefined, message: string): Label[] {
  return place ? [{ place, message }] : [];
}

export function entryLabels(entry: AdvisoryIgnore | SpecWithReason, message: string): Label[] {
  const name = "spec" in entry ? entry.spec.place : entry.places.id;
  return [...labelAt(name, message), ...labelAt(entry.places.reason, "the reason given")];
}

/** The rest of a finding about a policy entry that has no effect. */
export function asUnused(entry: AdvisoryIgnore | SpecWithReason, label: string): Omit<Finding, "message"> {
  return { labels: entryLabels(entry, label), ...removable(entry.place) };
}
